using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Pays a month of contracts and recovers it from demand. docs/contracts.md states the rules.</summary>
public static class MonthlyContracts
{
    /// <summary>Everything that is due for the month, summing to exactly 0.</summary>
    /// <param name="month">Any day of it.</param>
    /// <param name="demandMwh">Coordinator → its demand over the month, as <see cref="Ledger.DemandMwh"/> gives it.</param>
    public static IReadOnlyList<LedgerLine> Lines(
        Rulebook rulebook,
        DateOnly month,
        IEnumerable<Contract> contracts,
        IReadOnlyList<ContractTest> tests,
        IReadOnlyDictionary<string, double> demandMwh)
    {
        var days = Enumerable.Range(1, DateTime.DaysInMonth(month.Year, month.Month))
            .Select(day => new DateOnly(month.Year, month.Month, day)).ToList();
        var whole = new Interval(rulebook.Day(days[0]).Start, rulebook.Day(days[^1]).End);
        var pool = new Pool();
        var demand = new Demand();
        foreach (var contract in contracts.Where(contract => contract.MonthlyPrice != 0)
            .OrderBy(contract => contract.Id, StringComparer.Ordinal))
        {
            var running = days.FindAll(day => contract.FirstDay <= day && day <= contract.LastDay);
            var stopped = running.Count(day => contract.TestsLacking(day, tests, rulebook.Contracts).Any());
            var item = Item.For(contract.Coordinator, Charges.Contract, SettlementStage.Month, whole) with { Subject = contract.Id };
            var perDay = (double)(contract.MonthlyPrice / days.Count);
            pool.Add(item, running.Count, perDay);
            pool.Add(item with { Detail = LineDetails.Untested }, -stopped, perDay);
        }

        foreach (var (coordinator, mwh) in demandMwh)
        {
            demand.Add(coordinator, mwh);
        }

        pool.Recover(demand, Charges.ContractRecovery, SettlementStage.Month, whole);
        return pool.Close(whole, SettlementStage.Month);
    }
}
