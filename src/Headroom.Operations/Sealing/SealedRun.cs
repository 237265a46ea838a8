namespace Headroom.Operations;

/// <summary>What is stored at the gate. The case is all that the solver sees; the rest serves publication and the bill.</summary>
public sealed record SealedRun(Run Run, MarketCase Case)
{
    public SolverSettings Solver { get; init; } = new();

    /// <summary>The rulebook's limit on the solve.</summary>
    public double? RulebookSeconds { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<SealingNote> Notes { get; init; } = [];

    /// <summary>The resources whose telemetry took the place of their offered maximum.</summary>
    public IReadOnlyList<string> HeldToTelemetry { get; init; } = [];

    /// <summary>The regions whose grains hear of the result.</summary>
    public IReadOnlyList<string> Regions { get; init; } = [];

    public DateTimeOffset ForgetBefore { get; init; }

    /// <summary>Resource → product → MW that the case calls self-provision, but that were sold in an earlier market and are kept.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Series>> CarriedMw { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<string, Series>>();

    /// <summary>During a contingency event: resource → where it stood when the event began.</summary>
    public IReadOnlyDictionary<string, CalledReserve> Called { get; init; } = new Dictionary<string, CalledReserve>();

    /// <summary>Resource → <see cref="ScheduledCommitment.AtRiskUntil"/>. Null in a run that 0.1.0 sealed.</summary>
    public IReadOnlyDictionary<string, DateTimeOffset>? AtRiskUntil { get; init; }

    /// <summary>How far a session leaves load from the forecast, which calls the deviation market. Null for any other run.</summary>
    public double? ExpectedDeviationMw { get; init; }

    /// <summary>What staff held online, which a must-run contract pays for.</summary>
    public IReadOnlyList<HeldOnline> Holds { get; init; } = [];

    /// <summary>The result as it is billed: reserve that was kept from an earlier market is a sale again.</summary>
    public MarketResult AsSold(MarketResult result)
    {
        var resources = Case.Resources.ToDictionary(resource => resource.Id);
        PeriodResult Sold(PeriodResult period, int t) => period with
        {
            Resources = period.Resources.ToDictionary(award => award.Key, award => AsSold(resources[award.Key], award.Value, t)),
        };
        return CarriedMw.Count == 0 ? result : result with { Periods = [.. result.Periods.Select(Sold)] };
    }

    /// <summary>Self-provision that the rulebook cut before the case was sealed.</summary>
    public IReadOnlyList<SelfProvisionCut> Cuts { get; init; } = [];

    public IReadOnlyList<OwnRequirement> OwnRequirements { get; init; } = [];

    /// <summary>An award in which only the owner's own self-provision is called that.</summary>
    public Award AsSold(Resource resource, Award award, int period)
    {
        if (!CarriedMw.TryGetValue(resource.Id, out var carried))
        {
            return award;
        }

        ReserveAward Own(string product, ReserveAward held) => !carried.TryGetValue(product, out var mw) ? held : held with
        {
            SelfProvidedMw = Math.Min(held.SelfProvidedMw, Math.Max(0, resource.Reserves[product].SelfProvidedMw[period] - mw[period])),
        };
        return award with { Reserves = award.Reserves.ToDictionary(held => held.Key, held => Own(held.Key, held.Value)) };
    }
}

/// <summary>A resource's output before a contingency event, and the contingency reserve that it held then.</summary>
public sealed record CalledReserve(double BaseMw, double HeldMw)
{
    public double DeployedMw(Resource resource, Award award) =>
        Math.Round(Math.Clamp((award.EnergyMw - BaseMw) * (resource.Kind == ResourceKind.Demand ? -1 : 1), 0, HeldMw), 6);
}
