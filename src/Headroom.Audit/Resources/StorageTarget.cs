namespace Headroom.Audit.Resources;

/// <summary>What a battery pays for ending the run below its target.</summary>
internal static class StorageTarget
{
    public static double ShortfallMwh(ResourceSchedule schedule) =>
        Math.Max(0, (schedule.Resource.Storage?.TargetMwh - schedule.Awards[^1].StoredMwh) ?? 0);

    public static double Price(ResourceSchedule schedule) => schedule.Resource.Storage?.TargetPrice ?? 0;

    /// <summary>What the last MWh held at the end of a period adds to the cost, and what the next would.</summary>
    public static ClosedRange MarginalCost(ResourceSchedule schedule, int t)
    {
        if (t < schedule.Awards.Length - 1 || schedule.Resource.Storage?.TargetMwh is not { } target)
        {
            return ClosedRange.Exactly(0);
        }

        var level = schedule.Awards[t].StoredMwh!.Value;
        double At(double mwh) => mwh < target ? -Price(schedule) : 0;
        return new ClosedRange(At(level - Tolerance.Mw), At(level + Tolerance.Mw));
    }
}
