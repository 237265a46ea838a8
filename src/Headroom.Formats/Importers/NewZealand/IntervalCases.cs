using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// Joins the cases of single intervals into one with a period for each. Whatever an interval lacks is there and does nothing: a branch is
/// out of service, a resource has no capacity, and a weight or a factor is 0.
/// </summary>
internal sealed class IntervalCases(IReadOnlyList<MarketCase> intervals)
{
    private long cells;

    public MarketCase Join()
    {
        var resources = ById(each => each.Resources, resource => resource.Id, Resource);
        var known = resources.Select(resource => resource.Id).ToHashSet();
        return intervals[0] with
        {
            Periods = intervals.Count,
            Buses = [.. intervals.SelectMany(each => each.Buses).Distinct()],
            Regions = ById(each => each.Regions, region => region.Id, all => First(all) with
            {
                Buses = [.. all.SelectMany(region => region!.Buses).Distinct()],
            }),
            Nodes = ById(each => each.Nodes, node => node.Id, Node),
            Branches = ById(each => each.Branches, branch => branch.Id, Branch),
            DcLines = ById(each => each.DcLines, line => line.Id, DcLine),
            Loads = ById(each => each.Loads, load => load.Id, all => First(all) with { Mw = Each(all, load => load.Mw) }),
            Resources = resources,
            Variables = ById(each => each.Variables, variable => variable.Id, all => First(all) with
            {
                Max = Optional(all, variable => variable.Max, absent: 0),
            }),
            Constraints = ById(each => each.Constraints, constraint => constraint.Id, all => Constraint(all, known)),
        };
    }

    private static T First<T>(T?[] all) => all.First(each => each is not null)!;

    /// <summary>Each interval's item at some place in its list, or what stands in where the list is shorter.</summary>
    private static IEnumerable<TItem?[]> ByPlace<TItem>(IReadOnlyList<TItem>?[] lists, Func<IReadOnlyList<TItem>, TItem?> beyond)
        where TItem : class =>
        Enumerable.Range(0, lists.Max(list => list?.Count ?? 0))
            .Select(i => Array.ConvertAll(lists, list => list is null or [] ? null : i < list.Count ? list[i] : beyond(list)));

    private T[] ById<T>(Func<MarketCase, IEnumerable<T>> list, Func<T, string> id, Func<T?[], T> join)
        where T : class => [.. ByKey([.. intervals.Select(list)], id).Select(join)];

    private T?[][] ByKey<T, TKey>(IEnumerable<T>?[] lists, Func<T, TKey> key)
        where T : class
        where TKey : notnull
    {
        var found = new OrderedDictionary<TKey, T?[]>();
        foreach (var (t, list) in lists.Index())
        {
            foreach (var item in list ?? [])
            {
                if (!found.TryGetValue(key(item), out var all))
                {
                    cells += lists.Length;
                    all = cells <= CaseLimits.Cells ? new T?[lists.Length] : throw new InputException(
                        "", "the export is too large a case.");
                    found[key(item)] = all;
                }

                all[t] = all[t] is null ? item : throw new InputException($"{key(item)}", $"is there twice in interval {t + 1}.");
            }
        }

        return [.. found.Values];
    }

    private Series Each<T>(T?[] all, Func<T, Series?> field, double absent = 0) =>
        Series.From(intervals.Count, t => (all[t] is { } item ? field(item)?[0] : null) ?? absent);

    private Series? Optional<T>(T?[] all, Func<T, Series?> field, double absent) =>
        all.All(item => item is null || field(item) is null) ? default(Series?) : Each(all, field, absent);

    private PricingNode Node(PricingNode?[] all)
    {
        // A node that an interval does not define stands there as it first did.
        var nodes = Array.ConvertAll(all, node => node ?? First(all));
        var buses = nodes.SelectMany(node => node.Weights.Keys).Distinct();
        return nodes[0] with { Weights = buses.ToDictionary(bus => bus, bus => Each(nodes, node => node.Weights.GetValueOrDefault(bus))) };
    }

    private Branch Branch(Branch?[] all)
    {
        var branches = Array.ConvertAll(all, branch => branch ?? First(all));
        return branches[0] with
        {
            InService = all.Contains(null) ? Array.ConvertAll(all, branch => branch is not null) : null,
            LimitMw = Each(branches, branch => branch.LimitMw),
            ReverseLimitMw = Each(branches, branch => branch.ReverseLimitMw),
            LossSegments = Segments(Array.ConvertAll(branches, branch => branch.LossSegments)),
            ReverseLossSegments = Segments(Array.ConvertAll(branches, branch => branch.ReverseLossSegments)),
            NoLoadLossMw = Each(branches, branch => branch.NoLoadLossMw) is var mw && mw == 0 ? default(Series?) : mw,
        };
    }

    private DcLine DcLine(DcLine?[] all) => First(all) with
    {
        MaxMw = Each(all, line => line.MaxMw),
        LossSegments = Segments(Array.ConvertAll(all, line => (line ?? First(all)).LossSegments)),
        NoLoadLossMw = Each(all, line => line.NoLoadLossMw),
    };

    private LossSegment[]? Segments(IReadOnlyList<LossSegment>?[] curves)
    {
        LossSegment[] joined = [.. ByPlace(curves, curve => curve[^1]).Select(all => new LossSegment
        {
            UpToMw = Optional(all, segment => segment.UpToMw, absent: CaseLimits.Mw),
            LossFactor = Each(all, segment => segment.LossFactor),
        })];
        return joined is [] ? null : joined;
    }

    private Resource Resource(Resource?[] all)
    {
        var products = all.SelectMany(resource => resource?.Reserves.Keys ?? []).Distinct().Order(StringComparer.Ordinal);
        return First(all) with
        {
            MaxMw = Each(all, resource => resource.MaxMw),
            RampMwPerMinute = Optional(all, resource => resource.RampMwPerMinute, absent: CaseLimits.Mw),
            RampDownMwPerMinute = Optional(all, resource => resource.RampDownMwPerMinute, absent: CaseLimits.Mw),
            Energy = [.. ByPlace(Array.ConvertAll(all, resource => resource?.Energy), steps => steps[^1])
                .Select(steps => new EnergyStep { UpToMw = Each(steps, step => step.UpToMw), Price = Each(steps, step => step.Price) })],
            Reserves = products.ToDictionary(product => product, product => new ReserveOffer
            {
                Steps = [.. ReserveSteps(all, product, tied: true), .. ReserveSteps(all, product, tied: false)],
            }),
        };
    }

    private IEnumerable<ReserveStep> ReserveSteps(Resource?[] all, string product, bool tied)
    {
        var lists = Array.ConvertAll(all, IReadOnlyList<ReserveStep>? (resource) =>
            resource?.Reserves.GetValueOrDefault(product)?.Steps.Where(step => step.OutputShare is not null == tied).ToList());
        return ByPlace(lists, _ => null).Select(steps => new ReserveStep
        {
            Mw = Each(steps, step => step.Mw),
            Price = Each(steps, step => step.Price),
            OutputShare = Optional(steps, step => step.OutputShare, absent: 0),
        });
    }

    /// <param name="resources">A trader that never takes part has no resource, and so no start to count.</param>
    private OperatorConstraint Constraint(OperatorConstraint?[] all, HashSet<string> resources) => First(all) with
    {
        Terms = [.. ByKey([.. all.Select(constraint => constraint?.Terms)], term => (term.Kind, term.Of, term.Product))
            .Select(terms => First(terms) with { Factor = Each(terms, term => term.Factor) })
            .Where(term => term.Kind != TermKind.InitialEnergy || resources.Contains(term.Of))],
        Min = Optional(all, constraint => constraint.Min, absent: -CaseLimits.Mw),
        Max = Optional(all, constraint => constraint.Max, absent: CaseLimits.Mw),
        PenaltySteps = [.. ByPlace(Array.ConvertAll(all, constraint => constraint?.PenaltySteps), steps => steps[^1])
            .Select(steps => new PenaltyStep { UpToMw = Each(steps, step => step.UpToMw), Price = Each(steps, step => step.Price) })],
    };
}
