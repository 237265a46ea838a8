using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>One clearing: security-constrained unit commitment, then economic dispatch for the awards and their marginal prices.</summary>
internal sealed class CoOptimisation : IDisposable
{
    public CoOptimisation(MarketCase marketCase, ClearingOptions options, Deadline deadline)
    {
        Search = CommitmentSearch.Run(new Problem(marketCase, options), deadline);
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

    private string[] LocalOptimum() => Search is { Proven: false, Problem.Burning.IsBeyondSearch: true }
        ? ["Losses pay at negative prices, so this dispatch is the best of those near it and is not proven the best of all."]
        : [];
}
