namespace Headroom.Market;

/// <summary>What a resource would offer if it had no market power. A figure that is left out is not tested: docs/mitigation.md.</summary>
public sealed record ReferenceOffer
{
    /// <summary>Beyond its last step, the last price goes on. A demand's bid is never tested.</summary>
    public IReadOnlyList<EnergyStep> Energy { get; init; } = [];

    /// <summary>Product → reference.</summary>
    public IReadOnlyDictionary<string, ReferenceReserve> Reserves { get; init; } = new Dictionary<string, ReferenceReserve>();

    public ReferenceCommitment? Commitment { get; init; }

    public Series? MinMw { get; init; }

    /// <summary>What it must offer, where a rulebook has a duty to offer. Mitigation never adds MW.</summary>
    public Series? MaxMw { get; init; }

    /// <summary>In either direction.</summary>
    public Series? RampMwPerMinute { get; init; }

    /// <summary>The same reference with each of its figures changed.</summary>
    internal ReferenceOffer Map(Func<Series, Series> change)
    {
        Series? Optional(Series? figure) => figure is { } given ? change(given) : default(Series?);
        return new ReferenceOffer
        {
            Energy = [.. Energy.Select(step =>
                new EnergyStep { UpToMw = change(step.UpToMw), Price = change(step.Price), EndPrice = Optional(step.EndPrice) })],
            Reserves = Reserves.ToDictionary(each => each.Key, each => new ReferenceReserve
            {
                Mw = Optional(each.Value.Mw),
                Price = change(each.Value.Price),
                EnergyPrice = Optional(each.Value.EnergyPrice),
            }),
            Commitment = Commitment is not { } unit ? null : unit with
            {
                StartupCost = Optional(unit.StartupCost),
                StartupTiers = [.. unit.StartupTiers.Select(tier => tier with { Cost = change(tier.Cost) })],
                NoLoadCost = Optional(unit.NoLoadCost),
            },
            MinMw = Optional(MinMw),
            MaxMw = Optional(MaxMw),
            RampMwPerMinute = Optional(RampMwPerMinute),
        };
    }
}

public sealed record ReferenceReserve
{
    /// <summary>For every step of the offer.</summary>
    public Series Price { get; init; }

    /// <summary>What is offered for a resource that has a duty to offer and sends nothing.</summary>
    public Series? Mw { get; init; }

    /// <summary>For its energy when called. Null: the last price of the reference's energy steps.</summary>
    public Series? EnergyPrice { get; init; }
}

public sealed record ReferenceCommitment
{
    /// <summary>$ per start, unless a tier applies.</summary>
    public Series? StartupCost { get; init; }

    public IReadOnlyList<StartupTier> StartupTiers { get; init; } = [];

    /// <summary>$ per hour online.</summary>
    public Series? NoLoadCost { get; init; }

    public double? MinUpHours { get; init; }

    public double? MinDownHours { get; init; }

    /// <summary>What is offered for a resource that has a duty to offer and sends nothing.</summary>
    public double? StartMinutes { get; init; }

    /// <summary>As part of an offer.</summary>
    internal Commitment Offered() => new()
    {
        StartupCost = StartupCost ?? 0,
        StartupTiers = StartupTiers,
        NoLoadCost = NoLoadCost ?? 0,
        MinUpHours = MinUpHours ?? 0,
        MinDownHours = MinDownHours ?? 0,
        StartMinutes = StartMinutes,
    };
}
