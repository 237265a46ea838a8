namespace Headroom.Clearing;

/// <summary>
/// The commitments that are in doubt, and the counts of them that a search branches on. The rest are taken as settled until prices show
/// that they are not.
/// </summary>
internal sealed class Core
{
    /// <summary>A commitment is in doubt if it changes when every price falls or rises by this share.</summary>
    private const double PriceDoubt = 0.1;

    /// <summary>So is one that a relaxation leaves further than this from online or offline.</summary>
    private const double ShareInDoubt = 0.1;

    /// <summary>A unit is close to another choice if it would make it when every price falls or rises by this share.</summary>
    private const double CloseShare = 0.03;

    private readonly Subproblems subproblems;
    private readonly Problem problem;

    private Core(Problem problem, Subproblems subproblems, bool?[][] states)
    {
        this.problem = problem;
        this.subproblems = subproblems;
        States = states;
        Counts = [.. OpenCounts()];
    }

    /// <summary>By unit, then period: null where it is open.</summary>
    public bool?[][] States { get; }

    public OnlineCount[] Counts { get; }

    /// <summary>A unit that proposes no plans is wholly open.</summary>
    public static Core Around(Estimate estimate, Problem problem, Subproblems subproblems)
    {
        var prices = estimate.Prices(problem);
        Plan?[] At(double factor) => subproblems.BestPlans(Estimate.Scaled(prices, factor));
        Plan?[][] responses = [At(1), At(1 - PriceDoubt), At(1 + PriceDoubt)];
        bool?[] StatesOf(bool?[] required, int unit)
        {
            if (responses[0][unit] is not { Online: var best })
            {
                return required;
            }

            bool IsSettled(int t, int near) => responses.All(plans => plans[unit]!.Online[near] == best[t])
                && !(Math.Abs((estimate.Online[unit]?[near] - (best[t] ? 1 : 0)) ?? 0) > ShareInDoubt);
            return [.. required.Select((state, t) => state ?? (Near(t, problem).All(near => IsSettled(t, near)) ? best[t] : null))];
        }

        return new Core(problem, subproblems, [.. subproblems.Required.Select(StatesOf)]);
    }

    /// <summary>A narrower one, in which a unit is settled as a relaxation has it unless it is close to choosing otherwise.</summary>
    public Core Within(Estimate relaxed)
    {
        var prices = relaxed.Prices(problem);
        Plan?[] At(double factor) => subproblems.BestPlans(Estimate.Scaled(prices, factor), States);
        Plan?[][] responses = [At(1 - CloseShare), At(1 + CloseShare)];
        bool?[] StatesOf(bool?[] states, int unit)
        {
            var shares = relaxed.Online[unit]!;
            bool?[] rounded = [.. shares.Select(share => (bool?)(share > 0.5))];
            return shares.All(OnlineCount.IsWhole) && responses.All(plans => plans[unit]?.Keeps(rounded) != false) ? rounded : states;
        }

        return new Core(problem, subproblems, [.. States.Select(StatesOf)]);
    }

    public bool IsOpen(int unit) => States[unit].SequenceEqual(subproblems.Required[unit]);

    /// <summary>A wider one, which has room for some plans. A unit whose plan it already has room for is opened wholly.</summary>
    public Core Admitting(IEnumerable<Plan> plans)
    {
        bool?[][] states = [.. States];
        foreach (var plan in plans)
        {
            var settled = States[plan.Unit.Index];
            var wholly = plan.Keeps(settled);
            bool Opens(int t) => wholly || Near(t, problem).Any(near => settled[near] == !plan.Online[near]);
            states[plan.Unit.Index] = [.. subproblems.Required[plan.Unit.Index].Select((state, t) => Opens(t) ? state : settled[t])];
        }

        return new Core(problem, subproblems, states);
    }

    /// <summary>A wider one, in which some units are wholly open.</summary>
    public Core Opening(IEnumerable<Unit> units)
    {
        bool?[][] states = [.. States];
        foreach (var unit in units)
        {
            states[unit.Index] = subproblems.Required[unit.Index];
        }

        return new Core(problem, subproblems, states);
    }

    /// <summary>A period and those on either side of it.</summary>
    private static int[] Near(int t, Problem problem) => [Math.Max(0, t - 1), t, Math.Min(problem.Periods - 1, t + 1)];

    private IEnumerable<OnlineCount> OpenCounts()
    {
        // A class has settled members too, so that a wider core has every count of a narrower one.
        Unit[] chosen = [.. problem.Units.Where(unit => subproblems.Required[unit.Index].Contains(null))];
        var classes = chosen.GroupBy(OnlineCount.SizeClass).Select(members => members.ToArray())
            .Where(members => members.Count(unit => States[unit.Index].Contains(null)) > 1);
        foreach (var members in classes.Concat(chosen.Select(unit => new[] { unit })))
        {
            foreach (var t in Enumerable.Range(0, problem.Periods).Where(t => members.Any(unit => States[unit.Index][t] is null)))
            {
                yield return new OnlineCount(members, t);
            }

            if (members.Length > 1)
            {
                yield return new OnlineCount(members, null);
            }
        }
    }
}
