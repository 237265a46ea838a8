namespace Headroom.Operations;

/// <summary>A right that was bought or allotted, or the sale of one.</summary>
/// <param name="Id">Its issue's and its bid's, joined by a colon. No other of its coordinator's has it.</param>
/// <param name="Price">$/MW per hour, which a buyer pays and a seller is paid. 0 where it was allotted.</param>
public sealed record IssuedRight(string Id, string Coordinator, string Source, string Sink, double Mw, double Price)
{
    /// <summary>The right of which it gives back so many MW, in its own issue's hours.</summary>
    public string? Sells { get; init; }
}

/// <summary>An issue with its rights.</summary>
public sealed record RightsGrant(RightsIssue Issue, IReadOnlyList<IssuedRight> Rights);

/// <summary>Who holds which rights when, and what they pay for them.</summary>
public sealed record RightsHoldings(IReadOnlyList<RightsGrant> Grants)
{
    public static RightsHoldings None { get; } = new([]);

    public RightsHoldings Of(string coordinator) =>
        new([.. Grants.Select(grant => grant with { Rights = [.. grant.Rights.Where(right => right.Coordinator == coordinator)] })]);

    /// <summary>What a day's bill pays.</summary>
    public IReadOnlyList<RightInForce> InForce(Rulebook calendar, DateOnly day)
    {
        var stretches = new List<(DateTimeOffset Start, DateTimeOffset End, int[] Grants)>();
        foreach (var (start, end, local) in Grants.Count == 0 ? [] : RightsIssue.HoursOf(calendar, day))
        {
            var paying = Paying(day, local);
            if (stretches is [.., var last] && last.Grants.SequenceEqual(paying))
            {
                stretches[^1] = last with { End = end };
            }
            else
            {
                stretches.Add((start, end, paying));
            }
        }

        return
        [
            .. from stretch in stretches
               from right in Net(stretch.Grants)
               select new RightInForce(right.Id, right.Coordinator, right.Source, right.Sink, stretch.Start, stretch.End, right.Mw),
        ];
    }

    /// <summary>What is charged for a month's hours, or paid for those sold.</summary>
    /// <param name="month">Its first day.</param>
    public IReadOnlyList<RightPurchase> Purchases(Rulebook calendar, DateOnly month) =>
    [
        .. from grant in Grants
           let hours = new RightsTerm(month, RightsTerm.MonthFrom(month)).Days().Sum(day => grant.Issue.HoursOn(calendar, day))
           from right in grant.Rights
           where hours > 0 && right.Price != 0
           select new RightPurchase(right.Id, right.Coordinator, (right.Sells is null ? 1 : -1) * right.Mw * hours, right.Price),
    ];

    /// <summary>The rights that are held in an issue's hours, with a figure for each stretch in which other issues are in force.</summary>
    internal (int Stretches, List<HeldRight> Rights) HeldDuring(RightsIssue issue)
    {
        var stretches = issue.LocalHours().Select(at => Paying(at.Day, at.Hour)).DistinctBy(paying => string.Join(',', paying))
            .DefaultIfEmpty([]).Select(paying => Net(paying).ToDictionary(right => (right.Coordinator, right.Id))).ToList();
        var rights = stretches.SelectMany(held => held).DistinctBy(held => held.Key).Select(held => new HeldRight(
            held.Value.Id,
            held.Value.Coordinator,
            held.Value.Source,
            held.Value.Sink,
            Series.From(stretches.Count, stretch => stretches[stretch].GetValueOrDefault(held.Key)?.Mw ?? 0)));
        return (stretches.Count, [.. rights]);
    }

    /// <summary>Whether some right of one issue was sold back in another.</summary>
    internal bool Sells(string issue, string earlier) =>
        RightsOf(issue).Any(right => right.Sells?.StartsWith($"{earlier}{RightsIssue.Separator}", StringComparison.Ordinal) == true);

    internal bool HasSales(string issue) => RightsOf(issue).Any(right => right.Sells is not null);

    private IEnumerable<IssuedRight> RightsOf(string issue) =>
        Grants.Where(grant => grant.Issue.Id == issue).SelectMany(grant => grant.Rights);

    private int[] Paying(DateOnly day, int hour) => [.. Enumerable.Range(0, Grants.Count).Where(i => Grants[i].Issue.Includes(day, hour))];

    /// <summary>The rights of some grants, less what the others among them sold.</summary>
    private IEnumerable<IssuedRight> Net(int[] grants)
    {
        var rights = grants.SelectMany(i => Grants[i].Rights).ToLookup(right => right.Sells is not null);
        var soldMw = rights[true].ToLookup(sale => (sale.Coordinator, sale.Sells!), sale => sale.Mw);
        return rights[false].Select(right => right with { Mw = Math.Round(right.Mw - soldMw[(right.Coordinator, right.Id)].Sum(), 6) })
            .Where(right => right.Mw > 0);
    }
}
