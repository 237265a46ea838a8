namespace Headroom.Operations;

/// <summary>
/// What a coordinator is committed to, and what it has been billed and not yet invoiced. Taking anything in twice changes nothing.
/// </summary>
public sealed record Position
{
    /// <summary>Of the runs whose time had not ended when the last of them came, in order of arrival.</summary>
    public IReadOnlyList<AwardTotals> Awards { get; init; } = [];

    /// <summary>In order of day and version. Null until they have first been counted.</summary>
    public IReadOnlyList<StatementTotal>? Uninvoiced { get; init; }

    /// <summary>Positive when it is owed to the coordinator.</summary>
    public decimal UninvoicedTotal => Uninvoiced?.Sum(statement => statement.Amount) ?? 0;

    public Position Awarded(AwardTotals totals, DateTimeOffset now) =>
        Awards.Any(known => known.Run == totals.Run) ? this : this with { Awards = [.. Awards.Where(known => known.End > now), totals] };

    /// <param name="charges">All of the coordinator's from <paramref name="first"/> to <paramref name="last"/> that no invoice has.</param>
    public Position Counted(DateOnly first, DateOnly last, IEnumerable<ChargeTotal> charges)
    {
        var counted = from charge in charges
                      group charge.Amount by (charge.Day, charge.Version) into statement
                      where statement.Sum() != 0
                      select new StatementTotal(statement.Key.Day, statement.Key.Version, statement.Sum());
        var others = Uninvoiced?.Where(statement => statement.Day < first || statement.Day > last) ?? [];
        var all = others.Concat(counted).OrderBy(statement => statement.Day).ThenBy(statement => statement.Version).ToList();
        return Uninvoiced?.SequenceEqual(all) == true ? this : this with { Uninvoiced = all };
    }
}

public sealed record StatementTotal(DateOnly Day, int Version, decimal Amount);

/// <summary>
/// All that a coordinator has in a run's binding periods. Like awards, these are totals and not changes from the run before.
/// </summary>
/// <param name="SupplyMwh">From its generators and virtual supply, and its storage's discharge less its charge.</param>
/// <param name="DemandMwh">Of its loads and its demand resources.</param>
/// <param name="ReserveSoldMwh">Product → MW × hours, without self-provision.</param>
public sealed record AwardTotals(
    string Run,
    DateTimeOffset Start,
    DateTimeOffset End,
    double SupplyMwh,
    double DemandMwh,
    IReadOnlyDictionary<string, double> ReserveSoldMwh)
{
    /// <summary>Drops the solver's noise.</summary>
    private const int Decimals = 6;

    /// <summary>For each coordinator that has awards.</summary>
    public static Dictionary<string, AwardTotals> Of(MarketCase marketCase, IReadOnlyDictionary<string, RunAwards> awards)
    {
        var demands = marketCase.Resources.Where(resource => resource.Kind == ResourceKind.Demand).Select(one => one.Id).ToHashSet();
        var loads = marketCase.Loads.ToLookup(load => load.Coordinator);
        return awards.ToDictionary(own => own.Key, own => Of(own.Value, demands, loads[own.Key]));
    }

    private static AwardTotals Of(RunAwards awards, HashSet<string> demands, IEnumerable<Load> loads)
    {
        var run = awards.Run;
        double Mwh(IEnumerable<double> mw) => Math.Round(mw.Sum() * run.PeriodMinutes / 60, Decimals);

        var byIsDemand = awards.Resources
            .SelectMany(resource => resource.Periods.Take(run.BindingPeriods), (resource, award) => (resource.Resource, Award: award))
            .ToLookup(one => demands.Contains(one.Resource), one => one.Award);
        var loadsMw = loads.SelectMany(load => Enumerable.Range(0, run.BindingPeriods).Select(t => load.Mw[t]));
        var soldMw = byIsDemand.SelectMany(all => all).SelectMany(award => award.Reserves)
            .ToLookup(held => held.Key, held => held.Value.Mw - held.Value.SelfProvidedMw);
        return new AwardTotals(
            run.Id,
            run.Start,
            run.BindingEnd(),
            Mwh(byIsDemand[false].Select(award => award.EnergyMw)),
            Mwh(byIsDemand[true].Select(award => award.EnergyMw).Concat(loadsMw)),
            soldMw.ToDictionary(product => product.Key, Mwh));
    }
}
