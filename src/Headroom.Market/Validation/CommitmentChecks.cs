namespace Headroom.Market;

internal static class CommitmentChecks
{
    public static void Check(FieldChecks check, double? initialMw, Commitment commitment)
    {
        // Any bound on it would be passed by a unit that began at the bound, as each run adds its hours.
        check.Between("initialHours", commitment.InitialHours, double.MinValue, double.MaxValue);
        check.Require(commitment.InitialHours != 0, "initialHours", "0 is neither online (positive) nor offline (negative).");
        check.Require(
            !(commitment.InitialHours < 0) || initialMw is null or 0,
            "initialHours",
            $"{commitment.InitialHours} says that the unit was offline, but its initialMw is {initialMw}.");
        check.Cost("startupCost", commitment.StartupCost);
        check.Price("noLoadCost", commitment.NoLoadCost);
        check.Duration("minUpHours", commitment.MinUpHours);
        check.Duration("minDownHours", commitment.MinDownHours);
        check.Between("maxStarts", commitment.MaxStarts, 0, int.MaxValue);
        check.Duration("startMinutes", commitment.StartMinutes);
        check.Mw("startupRampMw", commitment.StartupRampMw);
        check.Mw("shutdownRampMw", commitment.ShutdownRampMw);
        check.Mw("startupMaxMw", commitment.StartupMaxMw);
        check.Mw("shutdownMaxMw", commitment.ShutdownMaxMw);
        check.OnePerPeriod("fixedOnline", commitment.FixedOnline);

        var tiers = commitment.StartupTiers;
        for (var i = 0; i < tiers.Count; i++)
        {
            var at = check.At($"startupTiers[{i}]");
            at.Duration("offlineHours", tiers[i].OfflineHours);
            at.Cost("cost", tiers[i].Cost);
            at.NeverFalls("cost", tiers[i].Cost, i == 0 ? commitment.StartupCost : tiers[i - 1].Cost, "a colder start never costs less");
            if (i > 0 && tiers[i].OfflineHours <= tiers[i - 1].OfflineHours)
            {
                at.Refuse("offlineHours", $"{tiers[i].OfflineHours} must be above the {tiers[i - 1].OfflineHours} of the tier before it.");
            }
        }
    }
}
