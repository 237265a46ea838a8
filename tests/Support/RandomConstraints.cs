using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Additions to a random case. They have dice of their own, so the case underneath stays that of its seed.</summary>
internal static class RandomConstraints
{
    /// <summary>
    /// Reserve steps, ties to output, products with headroom of their own, and requirements that follow the largest risk.
    /// </summary>
    public static MarketCase WithReserveTerms(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 5_000_000, coarse: seed % 2 == 1);
        var periods = marketCase.Periods;
        var suppliers = marketCase.Resources.Where(each => each.Kind != ResourceKind.Demand).Select(each => each.Id).ToList();
        var upward = marketCase.Products.Where(each => each.Direction == ReserveDirection.Up).Select(each => each.Id).ToList();

        ReserveStep Step(Resource resource) => new()
        {
            Mw = dice.Series(periods, 0, 25),
            Price = dice.Series(periods, 0, 20),
            OutputShare = resource.Storage is null && Enumerable.Range(0, periods).All(t => resource.MinMw[t] >= 0) && dice.Chance(0.5)
                ? dice.Series(periods, 0, 0.6)
                : default(Series?),
        };

        LargestRisk Risk() => new()
        {
            Resources = dice.Chance(0.5) ? null : dice.Some(suppliers, 0, 3),
            Groups = dice.Several(0, 1, _ => dice.Some(suppliers, 2, 3)).ToDictionary(_ => "station", IReadOnlyList<string> (ids) => ids),
            Factor = dice.Series(periods, 0.2, 1),
            OffsetMw = dice.Series(periods, -10, 40),
        };

        return marketCase with
        {
            Products = [.. marketCase.Products.Select(product =>
                product.Online ? product with { SharesHeadroom = dice.Chance(0.6), LimitedByRamp = dice.Chance(0.7) } : product)],
            Resources = [.. marketCase.Resources.Select(resource => resource with
            {
                Reserves = resource.Reserves.ToDictionary(
                    offer => offer.Key, offer => offer.Value with { Steps = dice.Several(0, 2, _ => Step(resource)) }),
            })],
            Requirements = [.. marketCase.Requirements.Select(need =>
                upward.Contains(need.Product) && dice.Chance(0.4) ? need with { LargestRisk = Risk() } : need)],
        };
    }

    /// <summary>Constraints over every kind of term, some of which cannot be met.</summary>
    public static MarketCase WithConstraints(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 6_000_000, coarse: seed % 2 == 1);
        var periods = marketCase.Periods;
        var hull = marketCase.Rules.Pricing == PricingMethod.ConvexHull;
        ConstraintVariable[] variables =
        [
            new() { Id = "x", Min = dice.Series(periods, -20, 0), Max = dice.Series(periods, 0, 30) },
            .. dice.Several(0, hull ? 0 : 2, i => new ConstraintVariable { Id = $"b{i}", Binary = true }),
        ];
        var regions = marketCase.Regions.Select(region => region.Id).Append(Region.System);
        static ConstraintTerm Of(TermKind kind, string id, string? product = null) => new() { Kind = kind, Of = id, Product = product };
        IEnumerable<ConstraintTerm>[] kinds =
        [
            marketCase.Resources.Select(each => Of(TermKind.Energy, each.Id)),
            marketCase.Resources.SelectMany(each => each.Reserves.Keys.Select(product => Of(TermKind.Reserve, each.Id, product))),
            marketCase.Products.SelectMany(product => regions.Select(region => Of(TermKind.RegionReserve, region, product.Id))),
            marketCase.Branches.Select(each => Of(TermKind.Flow, each.Id)),
            marketCase.DcLines.SelectMany(each => new[] { Of(TermKind.DcFlow, each.Id), Of(TermKind.DcLoss, each.Id) }),
            marketCase.Loads.Select(each => Of(TermKind.Load, each.Id)),
            variables.Select(each => Of(TermKind.Variable, each.Id)),
        ];

        OperatorConstraint Constraint(int index)
        {
            var terms = dice.Some(kinds.Where(kind => kind.Any()), 1, 4).Select(kind => dice.Pick([.. kind]));
            var least = dice.Number(-40, 40);
            var sides = dice.Whole(0, 3);
            return new OperatorConstraint
            {
                Id = $"c{index}",
                Terms = [.. terms.Select(term => term with
                {
                    Factor = term.Of.StartsWith('b') && term.Kind == TermKind.Variable ? dice.Number(-60, 60) : dice.Series(periods, -1, 1),
                })],
                Min = sides == 0 ? default(Series?) : least,
                Max = sides == 1 ? default(Series?) : least + (dice.Chance(0.3) ? 0 : dice.Number(0, 40)),
                Penalty = dice.Number(50, 900),
                PenaltySteps = dice.Several(
                    0, 1, _ => new PenaltyStep { UpToMw = dice.Series(periods, 0, 10), Price = dice.Number(0, 50) }),
            };
        }

        return marketCase with { Variables = variables, Constraints = dice.Several(1, 5, Constraint) };
    }

    /// <summary>Periods cleared singly, loads scaled to a total, or both.</summary>
    public static MarketCase InPasses(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 7_000_000, coarse: false);
        string[] loads =
            [.. marketCase.Loads.Where(load => Enumerable.Range(0, marketCase.Periods).All(t => load.Mw[t] > 0)).Select(load => load.Id)];
        var region = dice.Pick([Region.System, .. marketCase.Regions.Select(each => each.Id)]);
        return marketCase with
        {
            Rules = seed % 3 == 0 ? marketCase.Rules : marketCase.Rules with { PeriodsSingly = true, Pricing = PricingMethod.Marginal },
            LoadTotals = seed % 3 == 1 || loads is [] ? [] :
                [new() { Id = "all", Region = region, Loads = loads, TotalMw = dice.Series(marketCase.Periods, 50, 250), LossesMw = 5 }],
        };
    }
}
