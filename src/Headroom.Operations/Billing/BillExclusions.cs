namespace Headroom.Operations;

/// <summary>What staff leave out of a day's bill, to mend one that is held or wrong. It stands until they change it.</summary>
public sealed record BillExclusions
{
    /// <summary>Run ids. The market before each one stands in its place.</summary>
    public IReadOnlyList<string> Runs { get; init; } = [];

    /// <summary>Trade ids.</summary>
    public IReadOnlyList<string> Trades { get; init; } = [];

    /// <summary>Ids of resources and loads. Their energy is estimated, as if no reading had come.</summary>
    public IReadOnlyList<string> Meters { get; init; } = [];

    public DayInputs ApplyTo(DayInputs day) => day with
    {
        Runs = [.. day.Runs.Where(run => !Runs.Contains(run.Sealed.Run.Id))],
        Trades = [.. day.Trades.Where(status => !Trades.Contains((status.Seller ?? status.Buyer)!.Id))],
        Meters = [.. day.Meters.Where(reading => !Meters.Contains(reading.Subject))],
    };

    /// <exception cref="InputException">It names something that the day does not have.</exception>
    public void Validate(DayInputs day)
    {
        var check = new FieldChecks([], Periods: 1);
        void AllKnown(string field, IEnumerable<string> ids, IEnumerable<string> known)
        {
            foreach (var id in ids.Except(known))
            {
                check.Refuse(field, $"{day.Date:O} has no '{id}'.");
            }
        }

        AllKnown("runs", Runs, day.Runs.Select(run => run.Sealed.Run.Id));
        AllKnown("trades", Trades, day.Trades.Select(status => (status.Seller ?? status.Buyer)!.Id));
        AllKnown("meters", Meters, day.Meters.Select(reading => reading.Subject));
        check.ThrowIfAny();
    }
}
