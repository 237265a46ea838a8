namespace Headroom.Market;

/// <summary>The operator's own constraints, and their variables.</summary>
internal static class ConstraintChecks
{
    /// <summary>A larger factor would multiply the rounding of a published MW figure past what the audit allows.</summary>
    private const double MostFactor = 100;

    /// <summary>A binary is exact, but a larger factor would swamp the solver's tolerances.</summary>
    private const double MostBinaryFactor = 1e5;

    /// <summary>Constraints × periods × the size of the case, which is the memory that their coefficients can take.</summary>
    private const double MostCells = 2e8;

    public static void Check(FieldChecks check, MarketCase market)
    {
        if (market is { Constraints: [], Variables: [] })
        {
            return;
        }

        var size = market.Buses.Count + market.Variables.Count + market.Resources.Sum(resource => 2.0 * (1 + resource.Reserves.Count));
        var cells = size * market.Constraints.Count * (market.Rules.PeriodsSingly ? 1 : market.Periods);
        check.Require(cells <= MostCells, "constraints", $"{market.Constraints.Count} are too many for a case of this size.");
        var variables = check.Ids("variables", market.Variables.Select(variable => variable.Id));
        foreach (var variable in market.Variables)
        {
            Variable(check.At($"variables[{variable.Id}]"), variable);
        }

        var names = new Names(market, variables);
        check.Ids("constraints", market.Constraints.Select(constraint => constraint.Id));
        foreach (var constraint in market.Constraints)
        {
            var at = check.At($"constraints[{constraint.Id}]");
            Limits(at, constraint, constraint.Penalty ?? market.Penalties.Overload);
            at.Require(constraint.Terms.Count > 0, "terms", "needs at least one term.");
            foreach (var (index, term) in constraint.Terms.Index())
            {
                Term(at.At($"terms[{index}]"), term, market, names);
            }
        }
    }

    private static void Variable(FieldChecks check, ConstraintVariable variable)
    {
        check.SignedMw("min", variable.Min);
        check.SignedMw("max", variable.Max);
        check.AtMost("min", variable.Min, "max", variable.Max);
        if (variable.Binary)
        {
            check.Compare("min", variable.Min, 0, (bound, _) => bound is 0 or 1 ? null : "must be 0 or 1 for a binary");
            check.Compare("max", variable.Max, 0, (bound, _) => bound is 0 or 1 ? null : "must be 0 or 1 for a binary");
        }
    }

    private static void Limits(FieldChecks check, OperatorConstraint constraint, Series penalty)
    {
        check.Require(constraint.Min is not null || constraint.Max is not null, "", "needs min, max or both.");
        check.SignedMw("min", constraint.Min);
        check.SignedMw("max", constraint.Max);
        check.AtMost("min", constraint.Min, "max", constraint.Max);
        check.Cost("penalty", constraint.Penalty);
        PenaltyStep? before = null;
        foreach (var (index, step) in constraint.PenaltySteps.Index())
        {
            var at = check.At($"penaltySteps[{index}]");
            at.Mw("upToMw", step.UpToMw);
            at.Cost("price", step.Price);
            at.NeverFalls("upToMw", step.UpToMw, before?.UpToMw, "steps are listed in order of MW");
            at.NeverFalls("price", step.Price, before?.Price, "a deeper breach never costs less");
            at.AtMost("price", step.Price, "the penalty", penalty);
            before = step;
        }
    }

    private static void Term(FieldChecks check, ConstraintTerm term, MarketCase market, Names names)
    {
        check.Member("kind", term.Kind);
        var (known, what) = term.Kind switch
        {
            TermKind.RegionReserve => (names.Regions, "region"),
            TermKind.Flow => (names.Branches, "branch"),
            TermKind.DcFlow or TermKind.DcLoss => (names.DcLines, "DC line"),
            TermKind.Load => (names.Loads, "load"),
            TermKind.Variable => (names.Variables, "variable"),
            _ => (names.Resources, "resource"),
        };
        check.Known("of", term.Of, known, what);
        var most = term.Kind == TermKind.Variable && names.Binaries.Contains(term.Of) ? MostBinaryFactor : MostFactor;
        check.Between("factor", term.Factor, -most, most);

        var isReserve = term.Kind is TermKind.Reserve or TermKind.RegionReserve;
        check.Require(isReserve == term.Product is not null, "product", "is given for a reserve term, and for no other.");
        if (term.Product is { } product)
        {
            check.Known("product", product, names.Products, "product");
        }

        if (term.Kind == TermKind.InitialEnergy)
        {
            check.Require(
                market.Periods == 1 || market.Rules.PeriodsSingly, "kind", "'initialEnergy' needs one period, or rules.periodsSingly.");
            check.Require(!names.WithoutInitialMw.Contains(term.Of), "of", $"'{term.Of}' has no initialMw.");
        }
    }

    private sealed class Names(MarketCase market, HashSet<string> variables)
    {
        public HashSet<string> Variables => variables;

        public HashSet<string> Binaries { get; } = [.. market.Variables.Where(each => each.Binary).Select(each => each.Id)];

        public HashSet<string> Resources { get; } = [.. market.Resources.Select(each => each.Id)];

        public HashSet<string> WithoutInitialMw { get; } =
            [.. market.Resources.Where(each => each.InitialMw is null).Select(each => each.Id)];

        public HashSet<string> Regions { get; } = [Region.System, .. market.Regions.Select(each => each.Id)];

        public HashSet<string> Products { get; } = [.. market.Products.Select(each => each.Id)];

        public HashSet<string> Branches { get; } = [.. market.Branches.Select(each => each.Id)];

        public HashSet<string> DcLines { get; } = [.. market.DcLines.Select(each => each.Id)];

        public HashSet<string> Loads { get; } = [.. market.Loads.Select(each => each.Id)];
    }
}
