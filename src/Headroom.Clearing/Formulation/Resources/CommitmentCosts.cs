namespace Headroom.Clearing;

/// <summary>
/// No-load and start-up costs. Every start is charged as a cold one, and gets a refund by being matched to a stop not long before it
/// (Knueven, Ostrowski and Watson's matching formulation).
/// </summary>
internal static class CommitmentCosts
{
    public static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        if (unit.Resource.Commitment is not { } commitment)
        {
            return;
        }

        // Stops by period; the place past the end stands for the one before the horizon.
        var matchesOfStop = new Sum?[unit.Periods + 1];
        Term StopAt(int place) => place < unit.Periods ? v.Stop[place] : Term.Fixed(!unit.InitiallyOnline);
        for (var t = 0; t < unit.Periods; t++)
        {
            v.Program.AddCost(v.Online[t], commitment.NoLoadCost[t]);
            if (v.Start[t].IsZero)
            {
                continue;
            }

            double Cost(int stop) =>
                unit.StartCost(t, stop < 0 ? (t * unit.Hours) - unit.InitialHours : (t - stop) * unit.Hours) / unit.Hours;
            if (v.CommitmentFixed)
            {
                v.Program.AddCost(v.Start[t], Cost(Array.FindLastIndex(v.Stop, t, stop => stop.IsOne)));
                continue;
            }

            var cold = unit.StartCost(t, double.PositiveInfinity) / unit.Hours;
            var matches = new Sum();
            v.Program.AddCost(v.Start[t], cold);
            for (var stop = -1; stop <= Math.Max(-1, t - (unit.Elastic ? 1 : Math.Max(1, unit.DownPeriods))); stop++)
            {
                var place = stop < 0 ? unit.Periods : stop;
                if (!StopAt(place).IsZero && Cost(stop) < cold)
                {
                    var match = Term.Of(v.Program.AddColumn(0, 1, Cost(stop) - cold));
                    matches.Plus(match);
                    (matchesOfStop[place] ??= Sum.Of(StopAt(place), -1)).Plus(match);
                }
            }

            if (matches.Terms.Count > 0)
            {
                v.Program.AtMost(matches.Minus(v.Start[t]), 0);
            }
        }

        foreach (var matches in matchesOfStop.OfType<Sum>())
        {
            v.Program.AtMost(matches, 0);
        }
    }
}
