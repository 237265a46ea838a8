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

    /// <summary>Under cost-based rates: a reserve auction pays it its own offer.</summary>
    public bool CostBased { get; init; }

    /// <summary>The most that an offer's maximum may be.</summary>
    public required double CapacityMw { get; init; }

    /// <summary>Its output lowers the need for contingency reserve.</summary>
    public bool Hydro { get; init; }

    /// <summary>An import that its seller may interrupt, which raises the need for contingency reserve.</summary>
    public bool NonFirm { get; init; }

    /// <summary>Product → what it may offer.</summary>
    public IReadOnlyDictionary<string, Certification> Certifications { get; init; } = new Dictionary<string, Certification>();

    /// <summary>An offer as a case holds it, under this resource's name.</summary>
    public Resource Stamp(Resource offer) =>
        offer with { Id = Id, Kind = Kind, Bus = Bus, Coordinator = Coordinator, Virtual = Virtual, CostBased = CostBased };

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
