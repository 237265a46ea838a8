using Headroom.Clearing;

namespace Headroom.Benchmarks;

/// <summary>
/// One thermal unit in pglib-uc's reference formulation (Morales-España, Latorre and Ramos 2013), with output above the minimum.
/// </summary>
internal sealed class ReferenceUnit(MarketModel model, Unit unit)
{
    private readonly LinearProgram program = model.Program;
    private readonly Term[] online = Binaries(model), starts = Binaries(model), stops = Binaries(model);
    private readonly Term[] above = Amounts(model), reserve = Amounts(model);

    public void Add()
    {
        for (var t = 0; t < unit.Periods; t++)
        {
            model.Deliver(t, unit.Bus, online[t], unit.Min[t]);
            model.Deliver(t, unit.Bus, above[t]);
            program.SetBounds(reserve[t].Column, 0, unit.Offers.Sum(offer => offer.Most(t)));
            Array.ForEach(unit.Offers, offer => model.Deliver(t, offer.Commodity, reserve[t]));
            AddCommitment(t);
            AddStartCategories(t);
            AddLimits(t);
            AddCostCurve(t);
        }
    }

    private static Term[] Binaries(MarketModel model) =>
        [.. Enumerable.Range(0, model.Problem.Periods).Select(_ => Term.Of(model.Program.AddBinary()))];

    private static Term[] Amounts(MarketModel model) =>
        [.. Enumerable.Range(0, model.Problem.Periods).Select(_ => Term.Of(model.Program.AddColumn(0, double.PositiveInfinity)))];

    private void AddCommitment(int t)
    {
        program.Exactly(
            Sum.Of(online[t]).Minus(t > 0 ? online[t - 1] : Term.Fixed(unit.InitiallyOnline)).Minus(starts[t]).Plus(stops[t]), 0);
        program.AtMost(Sum.Of(MinimumUpDown.Recent(starts, t, unit.UpPeriods)).Minus(online[t]), 0);
        program.AtMost(Sum.Of(MinimumUpDown.Recent(stops, t, Math.Max(1, unit.DownPeriods))).Plus(online[t]), 1);
        if (unit.Required(t) is { } state)
        {
            program.Exactly(Sum.Of(online[t]), state ? 1 : 0);
        }
    }

    /// <summary>A start is in one category, and in any but the coldest only after a stop within that category's span.</summary>
    private void AddStartCategories(int t)
    {
        double[] lags = [0, .. unit.Resource.Commitment!.StartupTiers.Select(tier => tier.OfflineHours)];
        var categories = Sum.Of(starts[t], -1);
        foreach (var (index, lag) in lags.Index())
        {
            var category = Term.Of(program.AddBinary());
            program.AddCost(category, unit.Resource.Commitment.StartupCostAfter(lag, t));
            categories.Plus(category);
            if (index + 1 < lags.Length)
            {
                bool Within(double hours) => hours >= lag && hours < lags[index + 1];
                var recent = stops.Take(t).Where((_, stop) => Within(t - stop))
                    .Append(Term.Fixed(!unit.InitiallyOnline && Within(t - unit.InitialHours)));
                program.AtMost(Sum.Of(category).Plus(recent, -1), 0);
            }
        }

        program.Exactly(categories, 0);
    }

    private void AddLimits(int t)
    {
        Sum Room(bool withReserve) => Sum.Of(above[t]).Plus(withReserve ? reserve[t] : default).Minus(online[t], unit.Max[t] - unit.Min[t]);
        program.AtMost(Room(withReserve: true).Plus(starts[t], unit.Max[t] - unit.StartMax[t]), 0);
        if (t + 1 < unit.Periods)
        {
            // UnitCommitment.jl's shut-down limit leaves out reserve.
            var withReserve = unit.Resource.Commitment!.ShutdownMaxMw is not null;
            program.AtMost(Room(withReserve).Plus(stops[t + 1], unit.Max[t] - (withReserve ? unit.StopMax : unit.StopLimit)[t]), 0);
        }

        if (t == 0 && unit.FirstStopExcess > 0)
        {
            program.Exactly(Sum.Of(stops[0]), 0);
        }

        if ((t > 0 ? above[t - 1] : unit.InitialMw is { } mw ? Term.Fixed(mw - unit.Min[0]) : (Term?)null) is { } before)
        {
            program.AtMost(Sum.Of(above[t]).Plus(reserve[t]).Minus(before), unit.RampUp[t]);
            program.AtMost(Sum.Of(before).Minus(above[t]), unit.RampDown[t]);
        }
    }

    /// <summary>Output is a weighted mean of the curve's corners.</summary>
    private void AddCostCurve(int t)
    {
        var atMinimum = EnergyCurve.Cost(unit, t, unit.Min[t]);
        program.AddCost(online[t], atMinimum + unit.Resource.Commitment!.NoLoadCost[t]);
        var (output, weights) = (Sum.Of(above[t], -1), Sum.Of(online[t], -1));
        foreach (var mw in EnergyCurve.Between(unit, t, unit.Min[t], unit.Max[t]).Select(stretch => stretch.To).Prepend(unit.Min[t]))
        {
            var weight = Term.Of(program.AddColumn(0, 1, EnergyCurve.Cost(unit, t, mw) - atMinimum));
            output.Plus(weight, mw - unit.Min[t]);
            weights.Plus(weight);
        }

        program.Exactly(output, 0);
        program.Exactly(weights, 0);
    }
}
