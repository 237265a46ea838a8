namespace Headroom.Clearing;

/// <summary>
/// No-load and start-up costs. Every start is charged as a cold one, and gets a refund by being matched to a stop not long before it
/// (Knueven, Ostrowski and Watson's matching formulation).
/// </summary>
internal static class CommitmentCosts
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Commitment is not null, Add);

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;

        // By the period of the stop. The place past the end stands for the stop before the run.
        var matchesOfStop = new Sum?[unit.Periods + 1];
        for (var t = 0; t < unit.Periods; t++)
        {
            v.Program.AddCost(v.Online[t], unit.Resource.Commitment!.NoLoadCost[t]);
            if (v.Start[t].IsZero)
            {
                continue;
            }

            if (v.CommitmentFixed)
            {
                var lastStop = Array.FindLastIndex(v.Stop, t, stop => stop.IsOne);
                v.Program.AddCost(v.Start[t], unit.StartCost(t, lastStop));
            }
            else
            {
                AddMatches(v, t, matchesOfStop);
            }
        }

        // Σ match[stop, t] ≤ stop[stop], over the starts t after it
        foreach (var matches in matchesOfStop.OfType<Sum>())
        {
            v.Program.AtMost(matches, 0);
        }
    }

    private static void AddMatches(UnitVariables v, int t, Sum?[] matchesOfStop)
    {
        var unit = v.Unit;
        var coldCost = unit.ColdStartCost(t);
        v.Program.AddCost(v.Start[t], coldCost);

        var matches = new Sum();
        var shortestRest = unit.Elastic ? 1 : Math.Max(1, unit.DownPeriods);
        for (var stop = Unit.BeforeRun; stop <= Math.Max(Unit.BeforeRun, t - shortestRest); stop++)
        {
            var stopped = stop == Unit.BeforeRun ? Term.Fixed(!unit.InitiallyOnline) : v.Stop[stop];
            if (!stopped.IsZero && unit.StartCost(t, stop) < coldCost)
            {
                var match = Term.Of(v.Program.AddColumn(0, 1, unit.StartCost(t, stop) - coldCost));
                matches.Plus(match);
                ref var ofStop = ref matchesOfStop[stop == Unit.BeforeRun ? unit.Periods : stop];
                ofStop ??= Sum.Of(stopped, -1);
                ofStop.Plus(match);
            }
        }

        // Σ match[stop, t] ≤ start[t], over the stops before it
        if (matches.Terms.Count > 0)
        {
            v.Program.AtMost(matches.Minus(v.Start[t]), 0);
        }
    }
}
