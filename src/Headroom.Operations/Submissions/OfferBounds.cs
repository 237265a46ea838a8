namespace Headroom.Operations;

/// <summary>
/// What the registration and the rulebook allow each figure of an offer to be. A new offer beyond a bound is refused. One that was stored
/// before the bound fell is cut to it when a run is sealed.
/// </summary>
internal sealed class OfferBounds(Registration registration, OfferLimits limits)
{
    /// <summary>A small unit's costs are not in proportion to its size.</summary>
    private const double LeastCountedMw = 100;

    private const double MinutesPerHour = 60;

    private readonly List<InputProblem> breaches = [];

    /// <summary>The figures that <see cref="Cut"/> found beyond their bounds.</summary>
    public IReadOnlyList<InputProblem> Breaches => breaches;

    private double CountedMw => Math.Max(registration.CapacityMw, LeastCountedMw);

    /// <summary>The offer with every figure within its bound.</summary>
    public Resource Cut(Resource offer)
    {
        var drawMw = registration.MostDrawMw();
        Series Mw(string field, Series mw) =>
            AtLeast(field, AtMost(field, mw, registration.CapacityMw, "the registered capacity"), -drawMw, "the registered draw");

        // The least output is within the maximum, so it is at fault by itself only where it draws.
        var maxMw = Mw("maxMw", offer.MaxMw);
        var cut = offer with
        {
            MaxMw = maxMw,
            MinMw = AtLeast("minMw", Lower(offer.MinMw, registration.CapacityMw), -drawMw, "the registered draw"),
            SelfScheduleMw = Lower(offer.SelfScheduleMw, registration.CapacityMw),
            InitialMw = offer.InitialMw is { } initial ? Mw("initialMw", initial)[0] : null,
            Commitment = offer.Commitment is { } commitment ? Cut(commitment) : null,
            Storage = offer.Storage is { } storage ? Cut(storage) : null,
        };
        return breaches.Count == 0 ? offer : cut;
    }

    private static Series Map(Series series, Func<double, double> change) => Series.From(series.Length ?? 1, t => change(series[t]));

    private static Series Lower(Series series, double most) => Map(series, figure => Math.Min(figure, most));

    private Commitment Cut(Commitment commitment)
    {
        var mostStart = registration.MaxStartupCost ?? (limits.MaxStartupCostPerMw * CountedMw);
        var mostNoLoad = registration.MaxNoLoadCost ?? (limits.MaxNoLoadCostPerMw * CountedMw);
        Series Start(string field, Series cost) => AtMost($"commitment.{field}", cost, mostStart, "the most that it may ask for a start");
        double Hours(string field, double hours) =>
            AtMost($"commitment.{field}", hours, limits.MaxCommitmentHours, "this market's longest time in hours")[0];

        if (commitment.StartupTiers.Count > limits.MaxStartupTiers)
        {
            breaches.Add(new(
                "commitment.startupTiers", $"has {commitment.StartupTiers.Count} tiers; this market allows {limits.MaxStartupTiers}."));
        }

        var tiers = commitment.StartupTiers.Take(limits.MaxStartupTiers).Select((tier, index) => new StartupTier
        {
            OfflineHours = Hours($"startupTiers[{index}].offlineHours", tier.OfflineHours),
            Cost = Start($"startupTiers[{index}].cost", tier.Cost),
        });
        var noLoad = AtMost("commitment.noLoadCost", commitment.NoLoadCost, mostNoLoad, "the most that it may ask for an hour online");
        var longestStart = limits.MaxCommitmentHours * MinutesPerHour;
        return commitment with
        {
            StartupCost = Start("startupCost", commitment.StartupCost),
            StartupTiers = [.. tiers.DistinctBy(tier => tier.OfflineHours)],
            NoLoadCost = AtLeast("commitment.noLoadCost", noLoad, -mostNoLoad, "the least that it may ask for an hour online"),
            MinUpHours = Hours("minUpHours", commitment.MinUpHours),
            MinDownHours = Hours("minDownHours", commitment.MinDownHours),
            StartMinutes = commitment.StartMinutes is { } minutes
                ? AtMost("commitment.startMinutes", minutes, longestStart, "this market's longest time in minutes")[0]
                : null,
        };
    }

    private EnergyStore Cut(EnergyStore storage)
    {
        var drawMw = registration.MostDrawMw();
        var mostMwh = limits.MaxStorageHours * registration.SizeMw();
        double? Level(double? mwh) => mwh > mostMwh ? mostMwh : mwh;
        if (storage.TargetMwh is not null)
        {
            breaches.Add(new("storage.targetMwh", "is set by the market, from the day-ahead plan. Leave it out."));
        }

        return storage with
        {
            MaxMwh = AtMost("storage.maxMwh", storage.MaxMwh, mostMwh, "the most that its registered capacity may hold"),
            MinMwh = Lower(storage.MinMwh, mostMwh),
            InitialMwh = Level(storage.InitialMwh)!.Value,
            FinalMinMwh = Level(storage.FinalMinMwh),
            FinalMaxMwh = Level(storage.FinalMaxMwh),
            MaxChargeMw = AtMost("storage.maxChargeMw", storage.MaxChargeMw, drawMw, "the registered draw"),
            MinChargeMw = Lower(storage.MinChargeMw, drawMw),
            TargetMwh = null,
            TargetPrice = null,
        };
    }

    private Series AtMost(string field, Series series, double most, string bound) =>
        Within(field, series, figure => Math.Min(figure, most), figure => $"{figure} is above {bound}, {most}.");

    private Series AtLeast(string field, Series series, double least, string bound) =>
        Within(field, series, figure => Math.Max(figure, least), figure => $"{figure} is below {bound}, {least}.");

    private Series Within(string field, Series series, Func<double, double> bounded, Func<double, string> breach)
    {
        for (var t = 0; t < (series.Length ?? 1); t++)
        {
            if (bounded(series[t]) != series[t])
            {
                breaches.Add(new(field, breach(series[t])));
                return Map(series, bounded);
            }
        }

        return series;
    }
}
