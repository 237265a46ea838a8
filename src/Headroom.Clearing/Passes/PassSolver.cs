using System.Diagnostics;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Clearing;

/// <summary>Solves the passes of one sequence, each by its method, within one deadline.</summary>
internal sealed class PassSolver(ClearingOptions options, Deadline deadline) : IDisposable
{
    /// <summary>Kept from one pass for the next, because convex-hull prices carry on from its decomposition.</summary>
    private CoOptimisation? dispatch;

    public static MarketResult Clear(MarketCase marketCase, ClearingOptions options, Deadline deadline)
    {
        if (PassSequence.Of(marketCase) is not { } sequence)
        {
            using var clearing = new CoOptimisation(marketCase, options, deadline);
            return clearing.Result;
        }

        options = sequence is ScaledLoadPasses or SinglePeriodPasses ? options with { Bases = options.Bases ?? new() } : options;
        using var solver = new PassSolver(options, deadline);
        return sequence.Publish(sequence.Walk((pass, _) => solver.Solve(pass)));
    }

    public MarketResult Solve(Pass pass) => pass.Method switch
    {
        PassMethod.Clear => Clear(pass.Case, OptionsOf(pass), deadline.Part(pass.TimeShare)),
        PassMethod.ClearToOptimum => Clear(pass.Case, options with { Gap = 0 }, deadline),
        PassMethod.ClearForPrices => Clear(pass.Case, options with { Progress = null }, deadline),
        PassMethod.ClearForConvexHull => ClearForConvexHull(pass.Case),
        PassMethod.ConvexHull => ConvexHullPrices.Of(pass.Schedule!, dispatch!),
        PassMethod.ReserveAuctions => ReserveAuctions.Hold(pass.Case, pass.Schedule!, options, deadline),
        _ => throw new UnreachableException($"Nothing solves a pass by {pass.Method}."),
    };

    public void Dispose() => dispatch?.Dispose();

    private ClearingOptions OptionsOf(Pass pass) => pass.Start is null
        ? options
        : options with { Start = pass.Start, Gap = Math.Min(1, options.Gap * pass.GapFactor), Progress = null };

    private MarketResult ClearForConvexHull(MarketCase marketCase)
    {
        // Told of the pricing rule, the search adds no row that would change the hull.
        var rules = marketCase.Rules with { Pricing = PricingMethod.ConvexHull };
        dispatch = new CoOptimisation(marketCase with { Rules = rules }, options, deadline);
        return dispatch.Result with { Rules = marketCase.Rules };
    }
}
