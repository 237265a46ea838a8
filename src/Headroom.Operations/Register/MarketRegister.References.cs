namespace Headroom.Operations;

/// <remarks>This part holds the references against which offers are tested.</remarks>
public sealed partial record MarketRegister
{
    /// <summary>
    /// By resource. They lie apart from the registrations, so that registering a resource again cannot drop its reference. Null until
    /// staff first register any, and until then no run has mitigation.
    /// </summary>
    public IReadOnlyDictionary<string, ReferenceOffer>? References { get; init; }

    /// <summary>The generators and storage resources whose energy is not tested.</summary>
    public IEnumerable<string> WithoutReference() => Resources
        .Where(one => one is { Virtual: false, Kind: not ResourceKind.Demand })
        .Where(one => References?.GetValueOrDefault(one.Id) is not { Energy.Count: > 0 })
        .Select(one => one.Id);

    public MarketRegister With(ReferenceChange change)
    {
        var check = new FieldChecks([], Periods: 1);
        var kinds = Resources.ToDictionary(resource => resource.Id, resource => resource.Kind);
        var ids = kinds.Keys.ToHashSet();
        var products = ProductIds();
        foreach (var (id, reference) in change.Set)
        {
            var at = check.At($"references.{id}") with { Periods = LongestList(reference) };
            check.Known("references", id, ids, "resource");
            at.Require(at.Periods <= CaseLimits.Periods, "", $"has a list of {at.Periods} figures; the limit is {CaseLimits.Periods}.");
            at.Require(reference.MaxMw is null || reference.Energy.Count > 0, "maxMw", "needs energy steps, at which it would be offered.");
            MitigationChecks.Reference(at, reference, kinds.GetValueOrDefault(id), products);
        }

        check.ThrowIfAny();
        var kept = References?.ExceptBy(change.Set.Keys.Concat(change.Withdrawn), one => one.Key) ?? [];
        return this with { References = kept.Concat(change.Set).ToDictionary() };
    }

    private static int LongestList(ReferenceOffer reference)
    {
        var longest = 1;
        reference.Map(figure =>
        {
            longest = Math.Max(longest, figure.Length ?? 1);
            return figure;
        });
        return longest;
    }
}

/// <param name="Set">Resource → its reference, in place of any that it has.</param>
/// <param name="Withdrawn">Resources that are to have none.</param>
public sealed record ReferenceChange(IReadOnlyDictionary<string, ReferenceOffer> Set, IReadOnlyList<string> Withdrawn);
