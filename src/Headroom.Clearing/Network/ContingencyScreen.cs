using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A branch above its emergency limit after an outage. <paramref name="Sign"/> is the direction of its flow.</summary>
internal readonly record struct ContingencyOverload(int Branch, int Period, int Sign, int Outage, double Mw);

/// <summary>
/// N−1 screening: every limited branch after every outage, eight branches to a pass over the factorisation. The first check leaves each
/// branch an <see cref="OutageFactorBound"/>, which from then on usually shows without a pass that no outage overloads it.
/// </summary>
internal sealed class ContingencyScreen
{
    private const double Tolerance = Tolerances.PublishedMw;
    private const int Lanes = 8;

    /// <summary>An outage is far from a branch if it moves less than this share of the branch's limit onto it.</summary>
    private const double Far = 0.04;

    /// <summary>A branch with more near outages keeps no exposure, so that exposures never add up to a dense matrix.</summary>
    private const int MostNear = 1_000;

    /// <summary>The bounds are worked out afresh once flows have grown by this factor and they fail one branch in so many.</summary>
    private const int MostFlowGrowth = 2, SuspectParts = 4;

    /// <summary>Blocks × buses below which threads cost more than they save.</summary>
    private const int WorthThreads = 50_000;

    private readonly Grid grid;
    private readonly PowerFlow flow;
    private readonly ContingencyFactors[] outages;
    private readonly ScreeningCache? cache;
    private readonly int threads;
    private readonly int[] periods;
    private readonly MonitoredBranch[] monitored;
    private readonly SingleOutage[] singleOutages;

    /// <param name="periods">Those in which the grid is this one.</param>
    public ContingencyScreen(Grid grid, PowerFlow flow, ContingencySet set, int[] periods, int threads)
    {
        this.periods = periods;
        this.grid = grid;
        this.flow = flow;
        outages = set.Studied;
        cache = set.Cache;
        this.threads = threads;
        monitored =
        [
            .. grid.Branches.Index()
                .Where(b => outages.Length > 0 && grid.InService[b.Index] && b.Item.EmergencyLimit(1) is not null)
                .Select(b => Monitor(b.Index, periods)),
        ];
        singleOutages =
        [
            .. from k in Enumerable.Range(0, outages.Length)
               where outages[k].Branches.Length == 1
               let lost = outages[k].Branches[0]
               select new SingleOutage(k, lost, flow.PlaceOf(grid.From[lost]), flow.PlaceOf(grid.To[lost]), outages[k].Gain[0, 0]),
        ];
    }

    public double Limit(int branch, int period, int sign) => grid.Branches[branch].EmergencyLimit(sign)!.Value[period];

    /// <summary>The worst outage of each branch, period and direction that has an overload.</summary>
    /// <param name="byPeriod">Flows by period of the case, then branch.</param>
    public List<ContingencyOverload> Worst(double[][] byPeriod)
    {
        if (monitored.Length == 0)
        {
            return [];
        }

        var flows = new BranchFlows(Array.ConvertAll(periods, t => byPeriod[t]));
        var worst = new ContingencyOverload[grid.Branches.Length][];
        if (singleOutages.Length > 0)
        {
            ScreenSingleOutages(flows, worst);
        }

        foreach (var outage in Enumerable.Range(0, outages.Length).Where(k => outages[k].Branches.Length > 1))
        {
            ScreenMultiple(outage, flows, worst);
        }

        return
        [
            .. worst.OfType<ContingencyOverload[]>().SelectMany(ofBranch => ofBranch).Where(overload => overload.Mw > 0)
                .Select(overload => overload with { Period = periods[overload.Period] })
                .OrderBy(overload => (overload.Period, overload.Branch, overload.Sign)),
        ];
    }

    /// <summary>Every outage that overloads one branch in one period and direction.</summary>
    public IEnumerable<ContingencyOverload> All(int branch, int period, int sign, double[] flows)
    {
        var factors = flow.ShiftFactors([(branch, 1)]);
        var limit = Limit(branch, period, sign);
        for (var k = 0; k < outages.Length; k++)
        {
            var outage = outages[k];
            var after = flows[branch];
            for (var lost = 0; lost < outage.Branches.Length; lost++)
            {
                after += outage.OutageFactor(lost, grid, factors) * flows[outage.Branches[lost]];
            }

            if ((sign * after) - limit > Tolerance && !outage.Branches.Contains(branch))
            {
                yield return new ContingencyOverload(branch, period, sign, k, (sign * after) - limit);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Record(ContingencyOverload[][] worst, MonitoredBranch at, int period, int outage, double after)
    {
        if (Math.Abs(after) - (after > 0 ? at.Forward : at.Reverse)[period] is > Tolerance and var mw)
        {
            ref var known = ref (worst[at.Branch] ??= new ContingencyOverload[2 * at.Limits.Length])[(2 * period) + (after > 0 ? 1 : 0)];
            known = mw > known.Mw ? new ContingencyOverload(at.Branch, period, Math.Sign(after), outage, mw) : known;
        }
    }

    private MonitoredBranch Monitor(int branch, int[] periods)
    {
        var forward = Array.ConvertAll(periods, t => Limit(branch, t, 1));
        if (grid.Branches[branch] is { ReverseLimitMw: null, ReverseEmergencyLimitMw: null })
        {
            return new MonitoredBranch(branch, forward, forward, forward);
        }

        var reverse = Array.ConvertAll(periods, t => Limit(branch, t, -1));
        return new MonitoredBranch(branch, [.. forward.Zip(reverse, Math.Min)], forward, reverse);
    }

    private void ScreenSingleOutages(BranchFlows flows, ContingencyOverload[][] worst)
    {
        var sizes = cache!.Sizes ??= Sizes(flows);
        var flowGrowth = singleOutages.Max(outage => flows.Largest[outage.Lost] / sizes[outage.Lost]);
        var suspects = Array.FindAll(monitored, at => cache.FactorBounds[at.Branch] is not { } known || known.Sizes != sizes
            || !known.Clears(at.Branch, at.Limits, at.Margin(flows), flows, flowGrowth));

        // Flows have so outgrown their sizes that the exposures clear little. Sizes only rise, so this is seldom repeated.
        if (flowGrowth > MostFlowGrowth && suspects.Length > monitored.Length / SuspectParts)
        {
            cache.Sizes = sizes = [.. sizes.Zip(Sizes(flows), Math.Max)];
            suspects = monitored;
        }

        var blocks = suspects.Chunk(Lanes).ToArray();
        var shares = (long)blocks.Length * grid.Buses.Length < WorthThreads ? 1 : threads;
        Parallel.For(0, shares, share =>
        {
            var angles = new Vector512<double>[grid.Buses.Length];
            for (var block = share; block < blocks.Length; block += shares)
            {
                flow.Transfers(Array.ConvertAll(blocks[block], at => at.Branch), angles);
                ScreenBlock(blocks[block], angles, flows, worst);
                if (Array.Exists(blocks[block], at => cache.FactorBounds[at.Branch]?.Sizes != sizes))
                {
                    BoundOutageFactors(blocks[block], angles, sizes);
                }
            }
        });
    }

    /// <summary>
    /// The susceptance matrix is symmetric, so a transfer across a branch shows how every outage moves that branch. One comparison over
    /// all periods clears nearly every pair; only the rest are looked at period by period.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScreenBlock(MonitoredBranch[] block, Vector512<double>[] angles, BranchFlows flows, ContingencyOverload[][] worst)
    {
        var susceptances = Each(block, at => flow.Susceptances[at.Branch]);
        var margins = Each(block, at => at.Margin(flows));
        foreach (var (outage, lost, from, to, gain) in singleOutages)
        {
            var shares = (angles[from] - angles[to]) * gain * susceptances;
            var suspects = Vector512.GreaterThan(Vector512.Abs(shares) * flows.Largest[lost], margins).ExtractMostSignificantBits();
            for (var lane = 0; suspects != 0; lane++, suspects >>= 1)
            {
                if ((suspects & 1) != 0 && block[lane].Branch != lost)
                {
                    var own = flows.ByPeriod[block[lane].Branch];
                    var moved = flows.ByPeriod[lost];
                    var share = shares[lane];
                    for (var t = 0; t < own.Length; t++)
                    {
                        Record(worst, block[lane], t, outage, own[t] + (share * moved[t]));
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundOutageFactors(MonitoredBranch[] block, Vector512<double>[] angles, double[] sizes)
    {
        var susceptances = Each(block, at => flow.Susceptances[at.Branch]);
        var far = Each(block, at => Far * at.Limits.Min());
        var near = Array.ConvertAll(block, _ => new List<(int, float)>());
        foreach (var (_, lost, from, to, gain) in singleOutages)
        {
            var shares = (angles[from] - angles[to]) * gain * susceptances;
            var lanes = Vector512.GreaterThan(Vector512.Abs(shares) * sizes[lost], far).ExtractMostSignificantBits();
            for (var lane = 0; lanes != 0; lane++, lanes >>= 1)
            {
                if ((lanes & 1) != 0 && block[lane].Branch != lost)
                {
                    near[lane].Add((lost, (float)shares[lane]));
                }
            }
        }

        foreach (var (lane, at) in block.Index())
        {
            cache!.FactorBounds[at.Branch] =
                near[lane].Count > MostNear ? new([], double.MaxValue, sizes) : new([.. near[lane]], far[lane], sizes);
        }
    }

    private void ScreenMultiple(int outage, BranchFlows flows, ContingencyOverload[][] worst)
    {
        var lost = outages[outage].Branches;
        var gain = outages[outage].Gain;
        var angles = lost.Select((_, j) =>
            flow.ShiftFactors(lost.Select((branch, i) => (branch, gain[i, j] / flow.Susceptances[branch])))).ToArray();
        foreach (var at in monitored.Where(at => !lost.Contains(at.Branch)))
        {
            var from = grid.From[at.Branch];
            var to = grid.To[at.Branch];
            var susceptance = flow.Susceptances[at.Branch];
            for (var t = 0; t < at.Limits.Length; t++)
            {
                var after = flows.ByPeriod[at.Branch][t];
                for (var j = 0; j < lost.Length; j++)
                {
                    after += susceptance * (angles[j][from] - angles[j][to]) * flows.ByPeriod[lost[j]][t];
                }

                Record(worst, at, t, outage, after);
            }
        }
    }

    /// <summary>A branch that carries little now may soon carry as much as most do.</summary>
    private static double[] Sizes(BranchFlows flows)
    {
        var usual = flows.Largest.Average() + 1;
        return Array.ConvertAll(flows.Largest, mw => mw + usual);
    }

    /// <summary>One figure to a lane. Lanes beyond the block hold 0, which is never greater than 0.</summary>
    private static Vector512<double> Each(MonitoredBranch[] block, Func<MonitoredBranch, double> figure) =>
        Vector512.Create([.. block.Select(figure), .. new double[Lanes - block.Length]]);

    /// <summary>The outage of one branch. Its ends are given as places among the angles.</summary>
    private readonly record struct SingleOutage(int Outage, int Lost, int From, int To, double Gain);

    /// <param name="Limits">The lesser of the two directions', which is all that a quick check needs.</param>
    private readonly record struct MonitoredBranch(int Branch, double[] Limits, double[] Forward, double[] Reverse)
    {
        /// <summary>The least room that it has in any period.</summary>
        public double Margin(BranchFlows flows)
        {
            var least = double.PositiveInfinity;
            foreach (var (t, mw) in flows.ByPeriod[Branch].Index())
            {
                least = Math.Min(least, Limits[t] - Math.Abs(mw));
            }

            return least;
        }
    }
}
