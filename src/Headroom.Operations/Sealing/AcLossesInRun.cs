using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Operations;

/// <summary>
/// Gives a run's case its loss factors from the AC power flow. Whatever goes wrong, the run goes on with the network's own.
/// </summary>
internal static class AcLossesInRun
{
    /// <summary>Of the run's time limit, for the lossless dispatch at which the factors are taken.</summary>
    private const double TimeShare = 0.25;

    public static MarketCase Apply(Run run, MarketCase marketCase, Rulebook rulebook, MarketSettings settings, List<SealingNote> notes)
    {
        // A rulebook serves networks with AC data and without. Staff who ask for the factors themselves are told if there are none.
        if (!settings.AcLossFactors && (rulebook.AcLossFactors != true || marketCase.Ac is null))
        {
            return marketCase;
        }

        var solver = settings.Solver;
        var (lossy, fault) = Derive(marketCase, solver, solver.TimeLimitSeconds ?? RunRules.SolveSeconds(rulebook, run));
        if (fault is not null)
        {
            var text = $"The network's own losses are used in place of the AC power flow's. {fault}";
            notes.Add(new SealingNote(AlertKinds.NoLossFactors, Region.System, null, text));
        }

        return lossy;
    }

    private static (MarketCase Case, string? Fault) Derive(MarketCase marketCase, SolverSettings solver, double? seconds)
    {
        if (marketCase.Ac is null)
        {
            return (marketCase, "The network has no AC data.");
        }

        if (marketCase.Branches.Any(branch => branch.LossSegments is { Count: > 0 } || branch.ReverseLossSegments is { Count: > 0 }))
        {
            return (marketCase, "Some branches have loss segments, so their losses would count twice.");
        }

        var options = new ClearingOptions
        {
            Threads = solver.Threads,
            Solver = solver.First,
            TimeLimit = seconds is { } limit ? TimeSpan.FromSeconds(TimeShare * limit) : null,
        };
        try
        {
            CaseValidation.Check(marketCase);
            var (lossy, warnings) = AcLossFactors.Derive(marketCase, options);
            CaseValidation.Check(lossy);
            return (lossy, warnings.Count > 1 ? $"{warnings[0]} So it is in {warnings.Count} periods." : warnings.SingleOrDefault());
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A gate that threw here would be tried for ever. The solve that follows reports the fault, and can leave out its cause.
            return (marketCase, "The case could not be cleared without losses.");
        }
    }
}
