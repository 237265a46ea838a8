using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>A default or an adjustment falls on each coordinator in proportion to the size of its charges, day by day.</summary>
internal static class SharedCost
{
    private const decimal Cent = 0.01m;

    public static void Check(
        decimal cost, IReadOnlyDictionary<string, IReadOnlyList<ChargeTotal>> charges, IReadOnlyList<LedgerLine> lines, Findings findings)
    {
        void Report(string subject, string message) => findings.Add(FindingKind.Settlement, subject, null, message);
        var sizes = charges.ToDictionary(own => own.Key, own => Size(own.Value));
        var whole = sizes.Values.Sum();
        var borne = lines.ToLookup(line => line.Party, line => -line.Amount);
        foreach (var party in borne.Select(own => own.Key).Union(sizes.Keys.Select(id => new Party(id))))
        {
            var due = whole == 0 || party.IsAccount ? 0 : cost * (sizes.GetValueOrDefault(party.Id) / whole);
            if (Math.Abs(borne[party].Sum() - due) >= Cent)
            {
                Report(party.Id, $"it bears {borne[party].Sum():0.00}, but its share is {due:0.00##}.");
            }
        }

        foreach (var line in lines.Where(line => line.Amount != Math.Round(line.Quantity * line.Price, 2, MidpointRounding.AwayFromZero)))
        {
            Report(line.Party.Id, $"a line's amount, {line.Amount}, is not its quantity × its price.");
        }

        if (-lines.Sum(line => line.Amount) is var total && total != cost)
        {
            Report("shares", $"they come to {total:0.00}, and not to {cost:0.00}.");
        }
    }

    private static decimal Size(IEnumerable<ChargeTotal> charges)
    {
        var net = new Dictionary<(DateOnly, string), decimal>();
        foreach (var total in charges.Where(total => total.Charge is not (Charges.Adjustment or Charges.Default or Charges.DefaultShare)))
        {
            net[(total.Day, total.Charge)] = net.GetValueOrDefault((total.Day, total.Charge)) + total.Amount;
        }

        return net.Values.Sum(Math.Abs);
    }
}
