using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>One clearing: security-constrained unit commitment, then economic dispatch for the awards and their marginal prices.</summary>
internal sealed class CoOptimisation : IDisposable
{
    public CoOptimisation(MarketCase marketCase, ClearingOptions options, Deadline deadline)
    {
        var problem = new Problem(marketCase, options);
        Search = CommitmentSearch.Run(problem, deadline, StartOf(problem));
    }

    public Incumbent Search { get; }

    public Publication Publication => field ??= new Publication(Search.Best!);

    public MarketResult Result
    {
        get
        {
            var problem = Search.Problem;
            var cost = Publication.Cost;
            return new MarketResult
            {
                Status = Search.Proven ? ClearingStatus.Optimal : ClearingStatus.TimeLimit,
                Cost = cost,
                Bound = Math.Min(cost, Publication.Mw(Search.Bound * problem.Hours)),
                Rules = problem.Case.Rules,
                Violations = Publication.Violations,
                Warnings = [.. problem.Network.Warnings, .. problem.Deliverable.Warnings, .. LocalOptimum()],
                SelfProvisionCuts = problem.SelfProvisionCuts,
                Periods = Publication.Periods,
            };
        }
    }

    public void Dispose() => Search.Dispose();

    /// <summary>Null where there is no earlier pass on the same periods, or nothing to choose.</summary>
    private static CommitmentSchedule? StartOf(Problem problem)
    {
        if (problem.Options.Start is not { Periods: var periods } || periods.Count != problem.Periods)
        {
            return null;
        }

        var states = Array.ConvertAll(problem.Units, SingleUnitProblem.Required);
        bool[] Online(Unit unit) => [.. states[unit.Index].Select((state, t) => state ?? periods[t].Resources[unit.Id].Online)];
        return Array.Exists(states, unit => unit.Contains(null)) ? new CommitmentSchedule(Array.ConvertAll(problem.Units, Online)) : null;
    }

    private string[] LocalOptimum() => Search is { Proven: false, Problem.Burning.IsBeyondSearch: true }
        ? ["Losses pay at negative prices, so this dispatch is the best of those near it and is not proven the best of all."]
        : [];
}
