using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Closes a month: charges for the rights that were bought, returns all that the operator holds to demand, and charges the operator's fee.
/// docs/month-end.md states the rules.
/// </summary>
public static class MonthEnd
{
    /// <summary>
    /// Everything that is due, summing to exactly 0. No account but the fee's keeps a cent, unless the month has no demand.
    /// </summary>
    public static IReadOnlyList<LedgerLine> Lines(MonthRecord month)
    {
        var whole = new Interval(month.Start.ToUniversalTime(), month.End.ToUniversalTime());
        var lines = new List<LedgerLine>();
        Item For(string coordinator, string charge) => Item.For(coordinator, charge, SettlementStage.Month, whole);
        Item On(string account) => Item.OnAccount(account, SettlementStage.Month, whole);
        decimal Add(Item item, decimal quantity, decimal price)
        {
            var line = item.Line(quantity, price);
            lines.AddRange(quantity == 0 || price == 0 ? [] : [line]);
            return line.Amount;
        }

        void AddLump(Item item, decimal dollars) => Add(item, Math.Sign(dollars), Math.Abs(dollars));

        var revenue = -month.Purchases.Sum(bought => Add(
            For(bought.Coordinator, Charges.RightPurchase) with { Subject = bought.Id },
            -Cents.Figure(bought.Mwh),
            Cents.Figure(bought.Price)));
        AddLump(On(Accounts.RightsAuction), revenue);

        var demand = month.DemandMwh.Where(own => own.Value > 0).OrderBy(own => own.Key, StringComparer.Ordinal)
            .Select(own => (Coordinator: own.Key, Mwh: Cents.Figure(own.Value))).ToList();
        var totalMwh = demand.Sum(own => own.Mwh);
        if (totalMwh < (decimal)Negligible.Mwh)
        {
            return lines;
        }

        var balances = month.Balances.ToDictionary();
        balances.Accrue(Accounts.RightsAuction, revenue);
        foreach (var (account, dollars) in balances.OrderBy(balance => balance.Key, StringComparer.Ordinal))
        {
            AddLump(On(account) with { Detail = LineDetails.Returned }, -dollars);
        }

        // The cents are shared from the exact sum, since a rate of nine decimals can miss a large market's by several.
        var surplus = balances.Values.Sum();
        var rate = decimal.Round(surplus / totalMwh, 9);
        foreach (var (own, share) in demand.Zip(Cents.Apportion([.. demand.Select(own => surplus * own.Mwh / totalMwh)])))
        {
            var item = For(own.Coordinator, Charges.SurplusReturn);
            AddLump(item with { Detail = LineDetails.Rounding }, share - Add(item, own.Mwh, rate));
        }

        var fee = -demand.Sum(own => Add(For(own.Coordinator, Charges.OperatorFee), -own.Mwh, Cents.Figure(month.FeePerMwh)));
        AddLump(On(Accounts.Fee), fee);
        return lines;
    }
}
