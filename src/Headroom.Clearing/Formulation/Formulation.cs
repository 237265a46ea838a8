namespace Headroom.Clearing;

/// <summary>The market's rules, one family to a line. docs/formulation.md gives their algebra.</summary>
internal static class Formulation
{
    private static readonly ConstraintFamily[] Families =
    [
        MinimumUpDown.Family,
        MaximumStarts.Family,
        CommitmentCosts.Family,
        EnergyOffers.Family,
        MaximumEnergy.Family,
        ReserveOffers.ForSaleOnly,
        ReserveOffers.WithSelfProvision,
        ReserveOffers.BeyondRamp,
        OutputLimits.Family,
        StateOfCharge.Family,
        StorageTarget.Family,
        Ramps.Family,
        ReserveSteps.Family,
        SeparateHeadroom.Family,
        NamedCommodities.Family,
        DeliverableReserve.Family,
    ];

    /// <summary>
    /// Whether a fast path that knows some families can stand in for a unit's rows. A new family is known to none, so its units are
    /// modelled in full until one is taught it. None knows the form that the families take for an elastic unit.
    /// </summary>
    public static bool IsCoveredBy(Unit unit, ConstraintFamily[] known) =>
        !unit.Elastic && Families.All(family => known.Contains(family) || !family.AppliesTo(unit));

    /// <param name="states">
    /// For each unit and period: online, offline, or null for the model to choose. A unit with no list is left out.
    /// </param>
    public static void AddResources(MarketModel model, IReadOnlyList<bool?[]?> states)
    {
        foreach (var unit in model.Problem.Units)
        {
            if (states[unit.Index] is { } known)
            {
                var variables = new UnitVariables(model, unit, known);
                model.Units[unit.Index] = variables;
                foreach (var family in Families.Where(family => family.AppliesTo(unit)))
                {
                    family.Add(variables);
                }

                variables.Complete();
            }
        }
    }

    /// <summary>Adds what ties resources together. Limits on flows follow as they are violated; see <see cref="NetworkLimits"/>.</summary>
    public static void AddSystem(MarketModel model)
    {
        foreach (var load in model.Problem.Loads)
        {
            var bus = model.Problem.Locations.Of(load.Bus);
            for (var t = 0; t < model.Problem.Periods; t++)
            {
                model.Deliver(t, bus, Term.Fixed(load.Mw[t]), -1);
            }
        }

        model.DcFlows.AddRange(model.Problem.DcLines.Select((line, index) => DcLines.Add(model, line, index)));
        OperatorConstraints.AddVariables(model);
        model.BranchLosses.Add();
        Array.ForEach(model.Problem.StandingRows, model.Add);
    }
}
