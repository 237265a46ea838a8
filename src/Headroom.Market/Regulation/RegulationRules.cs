namespace Headroom.Market;

/// <summary>How regulation is scored against the control signal, and what follows from a score. See docs/regulation.md.</summary>
public sealed record RegulationRules
{
    /// <summary>Those that follow the signal. Null: <see cref="SettlementRules.AutomaticProducts"/>.</summary>
    public IReadOnlyList<string>? Products { get; init; }

    /// <summary>An hour with a signal in fewer minutes than this has no score.</summary>
    public int LeastMinutes { get; init; } = 5;

    /// <summary>Nor has one in which the signal's mean size is below this.</summary>
    public double LeastSignalMw { get; init; } = 0.1;

    /// <summary>A score below this fails. At 0 none does.</summary>
    public double PassingScore { get; init; } = 0.4;

    /// <summary>A unit's certification lapses once it has failed so many scored hours in a row.</summary>
    public int FailingHours { get; init; } = 3;

    internal IReadOnlyList<string> Scored(SettlementRules settlement) => Products ?? settlement.AutomaticProducts;

    internal void Check(FieldChecks check, IReadOnlySet<string> products)
    {
        if (Products is not null)
        {
            check.AllKnown("products", Products, products, "product");
        }

        check.Between("leastMinutes", LeastMinutes, 1, 60);
        check.Between("leastSignalMw", LeastSignalMw, 0.001, CaseLimits.Mw);
        check.Between("passingScore", PassingScore, 0, 1);
        check.Between("failingHours", FailingHours, 1, 168);
    }
}
