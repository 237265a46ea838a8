using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Mends a schedule whose dispatch overloads a line or leaves a bus out of balance. That dispatch's prices show where: a unit is started
/// where they are near a penalty, and stopped where they are as far below zero. Each round costs one more dispatch.
/// </summary>
internal static class NetworkRepair
{
    private const int MostRounds = 4;

    /// <summary>A price beyond this multiple of the typical one comes from a penalty.</summary>
    private const double PenaltyMultiple = 3;

    public static void Run(Incumbent search, Subproblems subproblems)
    {
        var problem = search.Problem;
        var extreme = PenaltyMultiple * new MeritOrder(problem).Level;
        for (var round = 0; round < MostRounds && search.Best is { } best && BrokenPeriods(best) is { Count: > 0 } broken; round++)
        {
            if (search.Deadline.Cancellation.IsCancellationRequested && round > 0)
            {
                return;
            }

            var estimate = Estimate.Of(best.Model, best.Solution, subproblems.Required);
            var prices = estimate.Prices(problem);
            bool[][] Mended(bool stops) => problem.Workers.Each(problem.Units.Length, unit =>
                Mend(subproblems, best.Schedule.Online[unit], problem.Units[unit], prices, broken, stops ? -extreme : extreme));

            // Starting every unit that would help seldom does harm. Stopping may, so it is tried apart.
            var cost = search.Cost;
            foreach (var online in new[] { Mended(stops: false), Mended(stops: true) })
            {
                if (search.Cost == cost && !online.Zip(best.Schedule.Online, Enumerable.SequenceEqual).All(same => same))
                {
                    search.Offer(best.Schedule with { Online = online }, estimate);
                }
            }

            if (search.Cost == cost)
            {
                return;
            }
        }
    }

    private static HashSet<int> BrokenPeriods(Dispatch dispatch) =>
    [
        .. dispatch.Model.Penalties
            .Where(penalty => penalty.Key.Kind is not (ConstraintKind.Requirement or ConstraintKind.ZoneEvent)
                && dispatch.Solution.Values[penalty.Column] > Tolerances.PublishedMw)
            .Select(penalty => penalty.Key.Period),
    ];

    /// <param name="extreme">A unit is started where it earns more, or if this is negative, stopped where it earns less.</param>
    private static bool[] Mend(Subproblems subproblems, bool[] online, Unit unit, double[][] prices, HashSet<int> broken, double extreme)
    {
        var starts = extreme > 0;
        var required = subproblems.Required[unit.Index];
        bool Helps(int t) =>
            broken.Contains(t) && online[t] != starts && required[t] is null && unit.EnergyPrice(prices[t]) / extreme > 1;
        if (subproblems.Programs[unit.Index] is not { } program || !Enumerable.Range(0, unit.Periods).Any(Helps))
        {
            return online;
        }

        // It keeps every period that it already has in the wanted state, and its minimum times decide the rest.
        bool?[] wanted = [.. online.Select((state, t) => required[t] ?? (state == starts || Helps(t) ? starts : null))];
        return program.To(prices, wanted)?.Online ?? online;
    }
}
