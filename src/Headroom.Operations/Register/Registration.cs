namespace Headroom.Operations;

/// <summary>What staff have recorded of a resource. Its coordinator's offers must stay within it.</summary>
public sealed record Registration
{
    public required string Id { get; init; }

    public ResourceKind Kind { get; init; }

    public required string Bus { get; init; }

    public required string Coordinator { get; init; }

    /// <summary>A financial bid with no plant behind it: day-ahead energy only.</summary>
    public bool Virtual { get; init; }

    /// <summary>
    /// Its bus is a pricing node, and its plant really feeds that node's buses by their weights. Without this only a virtual bid or a
    /// demand with no reserve may stand at a node: a plant could otherwise be paid a hub's price for power that it makes somewhere cheaper.
    /// </summary>
    public bool ConnectedAtNode { get; init; }

    /// <summary>Under cost-based rates: a reserve auction pays it its own offer.</summary>
    public bool CostBased { get; init; }

    /// <summary>The most that an offer's maximum may be.</summary>
    public required double CapacityMw { get; init; }

    /// <summary>The most that a generator or a storage resource may draw from the grid. Null is its capacity.</summary>
    public double? MaxDrawMw { get; init; }

    /// <summary>The most that it may ask for a start, in dollars. Null takes the rulebook's bound, which is far looser.</summary>
    public double? MaxStartupCost { get; init; }

    /// <summary>The most that it may ask for an hour online, in dollars. Null takes the rulebook's bound.</summary>
    public double? MaxNoLoadCost { get; init; }

    /// <summary>
    /// Wind or sun, which real time holds to the operator's forecast or else to its telemetry. Null: a generator with no commitment that
    /// offers everything at $0 or less is held to its telemetry while that falls short of its instruction.
    /// </summary>
    public bool? Intermittent { get; init; }

    /// <summary>Its output lowers the need for contingency reserve.</summary>
    public bool Hydro { get; init; }

    /// <summary>It may be interrupted. Such an import raises the need for contingency reserve, and such an export needs none.</summary>
    public bool NonFirm { get; init; }

    /// <summary>One end of power that only passes through the market, which needs no contingency reserve.</summary>
    public bool? Wheeling { get; init; }

    /// <summary>The reactive power that it owes. Null takes the rulebook's band.</summary>
    public ReactiveBand? ReactiveBand { get; init; }

    /// <summary>Product → what it may offer.</summary>
    public IReadOnlyDictionary<string, Certification> Certifications { get; init; } = new Dictionary<string, Certification>();

    /// <summary>The most that it may draw from the grid.</summary>
    public double MostDrawMw() => Kind == ResourceKind.Demand ? CapacityMw : MaxDrawMw ?? CapacityMw;

    /// <summary>The greater of its capacity and its draw.</summary>
    public double SizeMw() => Math.Max(CapacityMw, MostDrawMw());

    /// <summary>From its least injection to its greatest, which no reserve can exceed.</summary>
    public double RangeMw() => Kind == ResourceKind.Storage ? CapacityMw + MostDrawMw() : CapacityMw + (MaxDrawMw ?? 0);

    internal void Check(FieldChecks check, IReadOnlySet<string> products)
    {
        check.Member("kind", Kind);
        check.Mw("capacityMw", CapacityMw);
        check.Mw("maxDrawMw", MaxDrawMw);
        check.Cost("maxStartupCost", MaxStartupCost);
        check.Cost("maxNoLoadCost", MaxNoLoadCost);
        ReactiveBand?.Check(check.At("reactiveBand"));
        check.Require(Intermittent != true || Kind == ResourceKind.Generator, "intermittent", "applies only to a generator.");
        foreach (var (product, certification) in Certifications)
        {
            check.Known("certifications", product, products, "product");
            check.Between($"certifications.{product}.mw", certification.Mw, 0, 2 * CaseLimits.Mw);
        }
    }

    /// <summary>An offer as a case holds it, under this resource's name.</summary>
    public Resource Stamp(Resource offer) =>
        offer with
        {
            Id = Id,
            Kind = Kind,
            Bus = Bus,
            Coordinator = Coordinator,
            Virtual = Virtual,
            CostBased = CostBased,
            Reference = null,
        };

    /// <param name="certification">Null withdraws it.</param>
    public Registration Certified(string product, Certification? certification)
    {
        var certifications = Certifications.Where(other => other.Key != product).ToDictionary();
        if (certification is not null)
        {
            certifications[product] = certification;
        }

        return this with { Certifications = certifications };
    }

    /// <summary>The MW of a product that it may hold in a period that ends at an instant.</summary>
    public double CertifiedMw(string product, DateTimeOffset end) =>
        Certifications.TryGetValue(product, out var certified) && !(certified.Until < end) ? certified.Mw : 0;
}

/// <param name="Mw">The most that may be offered and self-provided together.</param>
/// <param name="Until">Null: it does not lapse.</param>
public sealed record Certification(double Mw, DateTimeOffset? Until = null);
