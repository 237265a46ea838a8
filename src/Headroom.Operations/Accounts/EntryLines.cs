namespace Headroom.Operations;

/// <summary>Writes the ledger lines of one entry.</summary>
internal sealed class EntryLines(int number, TradingDay day)
{
    /// <summary>Each charge of each day counts by its size, whether it was paid or received. Earlier entries do not count.</summary>
    public static decimal Gross(IEnumerable<ChargeTotal> charges) => charges.Where(total => !EntryCharges.Billed.Contains(total.Charge))
        .GroupBy(total => (total.Day, total.Charge)).Sum(versions => Math.Abs(versions.Sum(total => total.Amount)));

    public LedgerLine Lump(Party party, string charge, decimal dollars) => Line(party, charge, Math.Sign(dollars), Math.Abs(dollars));

    public LedgerLine[] Transfer(string charge, Party from, Party to, decimal dollars) =>
        [Lump(to, charge, dollars), Lump(from, charge, -dollars)];

    /// <summary>Charges a cost at one rate on each dollar of gross charges. Odd cents go by largest remainder.</summary>
    /// <param name="gross">By coordinator.</param>
    public List<LedgerLine> Shares(string charge, decimal cost, Dictionary<string, decimal> gross)
    {
        var basis = gross.Values.Sum();
        var rate = decimal.Round(cost / basis, 9, MidpointRounding.AwayFromZero);
        var exact = gross.OrderBy(own => own.Key, StringComparer.Ordinal)
            .Select(own => (Id: own.Key, Share: own.Value / basis * cost)).ToList();
        var due = exact.ToDictionary(own => own.Id, own => decimal.Round(own.Share, 2, MidpointRounding.ToNegativeInfinity));
        var oddCents = (int)((cost - due.Values.Sum()) * 100);
        foreach (var (id, _) in exact.OrderByDescending(own => own.Share - due[own.Id]).Take(oddCents).ToList())
        {
            due[id] += 0.01m;
        }

        var lines = new List<LedgerLine>();
        foreach (var (id, _) in exact)
        {
            var share = Line(new Party(id), charge, -gross[id], rate);
            var rounding = -due[id] - share.Amount;
            lines.AddRange(rounding == 0 ? [share] : [share, Lump(share.Party, charge, rounding) with { Detail = LineDetails.Rounding }]);
        }

        return lines;
    }

    private LedgerLine Line(Party party, string charge, decimal quantity, decimal price) => new()
    {
        Party = party,
        Charge = charge,
        Stage = SettlementStage.Entry,
        Start = day.Start,
        End = day.End,
        Subject = BookedEntry.SubjectOf(number),
        Quantity = quantity,
        Price = price,
        Amount = Money.Cents(quantity * price),
    };
}
