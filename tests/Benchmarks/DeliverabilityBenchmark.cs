using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Benchmarks;

/// <summary>
/// Three ways to hold reserve for the loss of any one unit of RTS-GMLC: what each costs, and how much of a loss its reserve then fails
/// to make up within the emergency limits. Arguments: the folder, the gap, and days.
/// </summary>
internal static class DeliverabilityBenchmark
{
    private const string Product = "contingency";

    public static Task RunAsync(string[] args)
    {
        var options = new ClearingOptions { Gap = double.Parse(args[1]), Threads = 1 };
        Console.WriteLine("| Day | Reserve | Cost $ | Bound $ | Reserve MWh | Hours short | Worst MW | Undeliverable MWh | Seconds |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var day in args[2..].Select(DateOnly.Parse))
        {
            var bare = WithOneProduct(RtsGmlc.DayAhead(args[0], day).Case);
            var secured = bare with { Rules = bare.Rules with { EveryUnit = true } };
            void Report(string name, MarketCase design)
            {
                var result = MarketClearing.Clear(design, options);
                var worstMw = WorstShortfalls(secured, result);
                var heldMwh = result.Periods.SelectMany(period => period.Resources.Values)
                    .Sum(award => award.Reserves.Values.Sum(held => held.Mw));
                var cost = result.Cost - result.Violations.Sum(violation => violation.Cost);
                Console.WriteLine($"| {day:O} | {name} | {cost:N0} | {result.Bound:N0} | {heldMwh:N0} | {worstMw.Count(mw => mw > 0.01)} "
                    + $"| {worstMw.Max():N1} | {worstMw.Sum():N1} | {result.Seconds:N0} |");
            }

            var largestMw = Series.From(bare.Periods, t => bare.Resources.Max(each => each.MaxMw[t]));
            var systemWide = new Requirement { Id = "largest", Product = Product, MinMw = largestMw };
            Report("system-wide", bare with { Requirements = [systemWide] });

            var study = ContingencyStudy.Run(bare, new StudyOptions { Product = Product });
            Report("regions from study", bare with
            {
                Regions = study.Regions,
                Requirements = [systemWide, .. study.Requirements],
                ZoneEvents = study.ZoneEvents,
            });
            Report("every unit", secured);
        }

        return Task.CompletedTask;
    }

    /// <summary>The data set's ten-minute spinning offers, as one product, with no requirement yet.</summary>
    private static MarketCase WithOneProduct(MarketCase market)
    {
        var spin = market.Products.Where(product => product.Id.Contains("spin", StringComparison.OrdinalIgnoreCase)).ToList();
        return market with
        {
            Products = [spin[0] with { Id = Product }],
            Regions = [],
            Requirements = [],
            Resources = [.. market.Resources.Select(resource => resource with
            {
                Reserves = resource.Reserves.Where(offer => spin.Exists(product => product.Id == offer.Key)).Take(1)
                    .ToDictionary(_ => Product, offer => offer.Value),
            })],
        };
    }

    /// <summary>By period: the most MW of one unit's loss that the best deployment leaves unmet or overloaded.</summary>
    private static double[] WorstShortfalls(MarketCase secured, MarketResult result)
    {
        var problem = new Problem(secured, new ClearingOptions());
        return [.. result.Periods.Select((period, t) =>
        {
            var amounts = new double[problem.Commodities];
            foreach (var unit in problem.Units)
            {
                var award = period.Resources[unit.Id];
                amounts[unit.Bus] += unit.Sign * award.EnergyMw;
                amounts[problem.Named.Output(unit)] = award.EnergyMw;
                Array.ForEach(unit.Offers, offer => amounts[offer.Commodity] = award.Reserves[Product].Mw);
            }

            Array.ForEach(problem.Loads, load => amounts[problem.Grid.Bus(load.Bus)] -= load.Mw[t]);
            foreach (var line in problem.DcLines)
            {
                amounts[problem.Grid.Bus(line.From)] += LossCurve.Of(line, t).IntoFromMw(period.DcLines[line.Id].FlowMw);
                amounts[problem.Grid.Bus(line.To)] += LossCurve.Of(line, t).IntoToMw(period.DcLines[line.Id].FlowMw);
            }

            return problem.Deliverable.Responses(t, amounts)
                .Max(each => each.Deployment.UnmetMw.Sum(mw => Math.Max(0, mw)) + each.Deployment.Overloads.Sum(over => over.Mw));
        })];
    }
}
