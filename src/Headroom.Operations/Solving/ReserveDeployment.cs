namespace Headroom.Operations;

/// <summary>
/// Load is shed last. Reserve that was bought gives way at its shortage price, but two kinds would not: self-provision, which the engine
/// holds whatever it costs, and that of storage, which may charge in order to hold it. Real time that sheds load tries again without them.
/// </summary>
internal static class ReserveDeployment
{
    private const double RoundingMw = 1e-4;

    /// <param name="clear">Null if it has no result that passed the audit.</param>
    /// <returns>A result that sheds less, if there is one.</returns>
    public static RunResult? Try(SealedRun run, MarketResult first, Func<SealedRun, RunResult?> clear)
    {
        static double ShedMw(MarketResult result) => result.Periods.Sum(period => period.UnservedMw);
        RunResult? Without(IReadOnlyList<SubmissionId> reserves) =>
            reserves.Count > 0 && clear(run.Without(reserves)) is { } next && ShedMw(next.Result) < ShedMw(first) - RoundingMw
                ? next with { LeftOut = reserves }
                : null;

        if (run.Run.Timeframe != Timeframe.RealTime || ShedMw(first) <= RoundingMw)
        {
            return null;
        }

        var holders = run.Case.Resources.Where(
            one => one.Reserves.Values.Any(offer => one.Storage is not null || offer.SelfProvidedMw != 0));
        if (Without([.. holders.Select(resource => new SubmissionId(resource.Id, ReservesOnly: true))]) is not { } all)
        {
            return null;
        }

        // One whose energy did not move was of no help, and keeps its reserve.
        bool Moved(SubmissionId holder) => first.Periods.Zip(all.Result.Periods)
            .Any(pair => Math.Abs(pair.First.Resources[holder.Id].EnergyMw - pair.Second.Resources[holder.Id].EnergyMw) > RoundingMw);
        var helpful = all.LeftOut.Where(Moved).ToList();
        return helpful.Count < all.LeftOut.Count && Without(helpful) is { } fewer && ShedMw(fewer.Result) <= ShedMw(all.Result) + RoundingMw
            ? fewer
            : all;
    }
}
