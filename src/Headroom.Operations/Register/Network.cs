namespace Headroom.Operations;

/// <summary>The part of a case that staff maintain, under the same names.</summary>
public sealed record Network
{
    public required IReadOnlyList<string> Buses { get; init; }

    public string? ReferenceBus { get; init; }

    public double BaseMva { get; init; } = 100;

    public IReadOnlyList<Branch> Branches { get; init; } = [];

    public IReadOnlyList<DcLine> DcLines { get; init; } = [];

    public IReadOnlyList<BranchInterface> Interfaces { get; init; } = [];

    public IReadOnlyList<Contingency> Contingencies { get; init; } = [];

    public Losses? Losses { get; init; }

    /// <summary>Load zones and trading hubs.</summary>
    public IReadOnlyList<PricingNode> Nodes { get; init; } = [];

    /// <summary>For checking dispatches, and for <see cref="MarketSettings.AcLossFactors"/>.</summary>
    public AcNetwork? Ac { get; init; }

    /// <summary>Null takes the rulebook's.</summary>
    public Penalties? Penalties { get; init; }

    public static Network Of(MarketCase marketCase) => new()
    {
        Buses = marketCase.Buses,
        ReferenceBus = marketCase.ReferenceBus,
        BaseMva = marketCase.BaseMva,
        Branches = marketCase.Branches,
        DcLines = marketCase.DcLines,
        Interfaces = marketCase.Interfaces,
        Contingencies = marketCase.Contingencies,
        Losses = marketCase.Losses,
        Nodes = marketCase.Nodes,
        Ac = marketCase.Ac,
        Penalties = marketCase.Penalties,
    };

    /// <summary>Where a load, a bid or a trade may stand: the buses and the pricing nodes.</summary>
    public HashSet<string> LocationIds() => [.. Buses, .. Nodes.Select(node => node.Id)];

    /// <summary>Refuses a network that is not valid, or that the rulebook's markets could not clear.</summary>
    public void Check(Rulebook rulebook, int periods)
    {
        // Resources are registered after the network that they stand on, so the names of those that are lost are checked at each gate.
        var marketCase = ToCase(rulebook, periods);
        CaseValidation.Check(ContingenciesInRun.Losing(marketCase, contingency => contingency with { Resources = null }));

        var check = new FieldChecks([], periods);
        DesignChecks.Check(check, marketCase with { Rules = rulebook.Rules });
        if (rulebook.RealTime?.Dispatch == RealTimeDispatch.MeritOrder)
        {
            var balancing = new Balancing { Positions = new Dictionary<string, BalancingPosition>() };
            LineLossChecks.CheckRules(check, marketCase with { Balancing = balancing });
        }

        if (check.Problems.Count > 0)
        {
            throw new InputException(check.Problems);
        }
    }

    /// <summary>A case with nothing on this network yet.</summary>
    public MarketCase ToCase(Rulebook rulebook, int periods) => new()
    {
        Periods = periods,
        Buses = Buses,
        ReferenceBus = ReferenceBus,
        BaseMva = BaseMva,
        Branches = Branches,
        DcLines = DcLines,
        Interfaces = Interfaces,
        Contingencies = Contingencies,
        Losses = Losses,
        Nodes = Nodes,
        Ac = Ac,
        Products = rulebook.Products,
        Penalties = Penalties ?? rulebook.Penalties,
    };
}
