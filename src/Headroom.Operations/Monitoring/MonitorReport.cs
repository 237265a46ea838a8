namespace Headroom.Operations;

/// <summary>The market monitor's report on the binding periods of a day's settled runs. See docs/mitigation.md.</summary>
/// <param name="WithoutReference">As the register now stands.</param>
public sealed record MonitorReport(
    DateOnly Day,
    IReadOnlyList<MitigatedResource> Mitigated,
    IReadOnlyList<AddedUnit> Added,
    IReadOnlyList<LimitReport> Limits,
    IReadOnlyList<UnofferedCapacity> NotOffered,
    IReadOnlyList<string> WithoutReference)
{
    public static MonitorReport Of(MarketRegister register, DateOnly day, IEnumerable<SettledRun> settled)
    {
        register = register.On(day);

        // A run that took another's advice cleared nothing.
        var runs = settled.Where(run => run.Result.Advice is null).Select(run => (run.Sealed, run.Result.Result)).ToList();
        var mitigated =
            from run in runs
            let mitigations = PassNotices.Mitigations(run.Sealed.Case, run.Result)
            from unit in run.Sealed.Case.Resources
            let binding = mitigations.GetValueOrDefault(unit.Id)?.Where(one => one.Period <= run.Sealed.Run.BindingPeriods).ToList()
            where binding?.Count > 0
            select new MitigatedResource(run.Sealed.Run.Id, run.Sealed.Run.Timeframe, unit.Id, unit.Coordinator, binding);
        var added =
            from run in runs
            from unit in run.Sealed.Case.Resources
            let periods = PassNotices.AddedPeriods(run.Result, unit.Id)
            where periods.Count > 0
            select new AddedUnit(run.Sealed.Run.Id, unit.Id, unit.Coordinator, periods);
        return new MonitorReport(
            day,
            [.. mitigated],
            [.. added],
            [.. LimitReport.AllOf(runs)],
            [.. UnofferedCapacity.AllOf(register, runs.Select(run => run.Sealed))],
            [.. register.WithoutReference()]);
    }
}

public sealed record MitigatedResource(
    string Run, Timeframe Timeframe, string Resource, string Coordinator, IReadOnlyList<Mitigation> Periods);

/// <param name="Periods">Counted from 1.</param>
public sealed record AddedUnit(string Run, string Resource, string Coordinator, IReadOnlyList<int> Periods);
