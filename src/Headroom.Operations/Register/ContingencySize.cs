namespace Headroom.Operations;

/// <summary>A loss that staff foresee. It is the worst contingency wherever it is larger than that of every unit and intertie.</summary>
public sealed record ContingencySize : StaffOrder
{
    public required double Mw { get; init; }

    /// <summary>Where it could be lost. It counts there and in every region around that one.</summary>
    public string Region { get; init; } = Market.Region.System;

    /// <summary>Region → the largest loss that is entered for it or for a region inside it, period by period.</summary>
    internal static Dictionary<string, Series> Largest(
        Run run, MarketCase marketCase, IEnumerable<string> regions, IReadOnlyList<ContingencySize> entered)
    {
        IReadOnlyList<string> BusesOf(string id) => marketCase.Regions.FirstOrDefault(region => region.Id == id)?.Buses ?? marketCase.Buses;
        Series LargestIn(string region)
        {
            var inside = entered.Where(size => !BusesOf(size.Region).Except(BusesOf(region)).Any()).ToList();
            return Series.From(run.Periods, t =>
                inside.Where(size => size.Overlaps(run.StartOf(t), run.StartOf(t + 1))).Max(size => (double?)size.Mw) ?? 0);
        }

        return regions.Distinct().ToDictionary(region => region, LargestIn);
    }

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        check.Mw("mw", Mw);
        check.Known("region", Region, register.RegionIds().ToHashSet(), "region");
        check.Require(
            register.Rulebooks.SelectMany(rulebook => rulebook.Requirements.Needs)
                .Any(need => need.Of is NeedBasis.LargestContingency or NeedBasis.ContingencyReserve),
            "mw",
            "would have no effect: no formula of this market's rulebook reads the largest contingency. Enter a requirement instead.");
    }
}
