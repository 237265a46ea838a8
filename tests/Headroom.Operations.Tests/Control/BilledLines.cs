namespace Headroom.Operations.Tests;

internal static class BilledLines
{
    /// <summary>Plays the first day to its end and bills it, which it must pass the audit for.</summary>
    /// <returns>The lines that stand of some charges, without rounding.</returns>
    public static List<LedgerLine> Lines(this OneBusMarket world, params string[] charges)
    {
        world.Bill();
        Assert.DoesNotContain(world.Market.Alerts, alert => alert.Kind == AlertKinds.BillHeld);
        var lines = Ledger.Standing(world.Market.ReadBooks(OneBusMarket.Day).SelectMany(posting => posting.Lines));
        Assert.Equal(0, lines.Sum(line => line.Amount));
        return [.. lines.Where(line => charges.Contains(line.Charge) && line.Detail != LineDetails.Rounding)];
    }

    public static void AssertDocumented(this IEnumerable<LedgerLine> lines, string page, string heading) => Assert.Equal(
        DocumentedTable.Rows(page, heading).Select(row => string.Join('|', row)).Order(),
        lines.Select(line => FormattableString.Invariant(
            $"{line.Party.Id}|{line.Charge}|{About(line)}|{line.Quantity:0.#########}|{line.Price:0.#########}|{line.Amount}")).Order());

    private static string About(LedgerLine line) =>
        string.Join(' ', new[] { line.Subject, line.Product, line.Detail }.Where(word => word != ""));
}
