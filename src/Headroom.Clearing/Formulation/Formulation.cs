namespace Headroom.Clearing;

/// <summary>The market's rules, one family to a line. docs/formulation.md gives their algebra.</summary>
internal static class Formulation
{
    /// <param name="states">
    /// For each unit and period: online, offline, or null for the model to choose. A unit with no list is left out.
    /// </param>
    public static void AddResources(MarketModel model, IReadOnlyList<bool?[]?> states)
    {
        foreach (var unit in model.Problem.Units)
        {
            if (states[unit.Index] is { } known)
            {
                var variables = model.Units[unit.Index] = new UnitVariables(model, unit, known);
                MinimumUpDown.Add(variables);
                CommitmentCosts.Add(variables);
                EnergyOffers.Add(variables);
                ReserveOffers.Add(variables);
                OutputLimits.Add(variables);
                StateOfCharge.Add(variables);
                Ramps.Add(variables);
            }
        }
    }

    /// <summary>Adds what ties resources together. Limits on flows follow as they are violated; see <see cref="NetworkLimits"/>.</summary>
    public static void AddSystem(MarketModel model)
    {
        foreach (var load in model.Problem.Loads)
        {
            var bus = model.Problem.Grid.Bus(load.Bus);
            for (var t = 0; t < model.Problem.Periods; t++)
            {
                model.Deliver(t, bus, Term.Fixed(load.Mw[t]), -1);
            }
        }

        model.DcFlows.AddRange(model.Problem.DcLines.Select(line => DcLines.Add(model, line)));
        Array.ForEach(model.Problem.StandingRows, model.Add);
    }
}
