using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Marginal loss factors from the AC power flow. See docs/power-flow.md.</summary>
public static class AcLossFactors
{
    private const double DispatchGap = 0.01;

    /// <summary>The range that a case allows. A bus outside it is at the edge of voltage collapse.</summary>
    private const double LeastFactor = -10;
    private const double MostFactor = 0.999;

    /// <summary>
    /// The case with the tangent of its AC losses, in each period, at the dispatch of a lossless clearing. The factors are then part of the
    /// case, as those from a state estimator would be. A period whose power flow fails keeps the losses that the case has.
    /// </summary>
    /// <param name="options">Its gap is not used.</param>
    /// <exception cref="InputException">The case has no AC data.</exception>
    public static (MarketCase Case, IReadOnlyList<string> Warnings) Derive(
        MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        AcPowerFlow.Required(market);
        var lossless = market with { Losses = null, Rules = new MarketRules { EveryOutage = market.Rules.EveryOutage } };
        var dispatch = MarketClearing.Clear(lossless, (options ?? new()) with { Gap = DispatchGap }, cancellation);
        var warnings = new List<string>();
        var tangents = new Tangent[market.Periods];
        for (var t = 0; t < market.Periods; t++)
        {
            var referenceOf = Islands.ReferenceOf(market, branch => branch.IsInService(t));
            var (tangent, failure) = Linearise(DispatchedNetwork.Of(market, dispatch, t), referenceOf, cancellation);
            tangents[t] = tangent ?? Kept(market, referenceOf, t);
            warnings.AddRange(tangent is null ? [$"Period {t + 1} has no loss factors from the AC power flow. {failure}"] : []);
        }

        Dictionary<string, Series> ByBus(Func<Tangent, Dictionary<string, double>> part) => market.Buses
            .Select(bus => (bus, Series.From(market.Periods, t => Math.Round(part(tangents[t]).GetValueOrDefault(bus), 9) + 0.0)))
            .Where(each => each.Item2 != 0).ToDictionary();
        var losses = new Losses { Factors = ByBus(tangent => tangent.Factors), OffsetsMw = ByBus(tangent => tangent.OffsetsMw) };
        return (warnings.Count == market.Periods ? market : market with { Losses = losses }, warnings);
    }

    private static (Tangent? Tangent, string? Failure) Linearise(
        AcSystem system, Dictionary<string, string> referenceOf, CancellationToken cancellation)
    {
        var newton = new NewtonRaphson(system, cancellation);
        var state = newton.Solve(reactiveLimits: false);
        if (!NewtonRaphson.Converged(state) || !newton.Jacobian.Factorise(state))
        {
            return (null, new PowerFlowReport(system, state).Result(newton.Iterations).Failure?.Message ?? "Its Jacobian is singular.");
        }

        // 1 − factor = MW that reach the reference bus for each MW injected;  offset = Σ (1 − factor) × injection
        var delivered = newton.Jacobian.DeliveryFactors();
        var tangent = new Tangent([], []);
        foreach (var (index, bus) in system.Buses.Index().Where(each => each.Item.Type != BusType.Dead))
        {
            var reference = referenceOf[bus.Data.Id];
            var factor = 1 - (delivered[index] / delivered[system.Index[reference]]);
            if (factor is not (>= LeastFactor and <= MostFactor))
            {
                return (null, FormattableString.Invariant($"Bus {bus.Data.Id} would have a factor of {factor:0.###}."));
            }

            var injectionMw = state.Injections[index].Real * system.BaseMva;
            tangent.Factors[bus.Data.Id] = factor;
            tangent.OffsetsMw[reference] = tangent.OffsetsMw.GetValueOrDefault(reference) + ((1 - factor) * injectionMw);
        }

        return (tangent, null);
    }

    private static Tangent Kept(MarketCase market, Dictionary<string, string> referenceOf, int t) => market.Losses is { } own
        ? new Tangent(
            market.Buses.ToDictionary(bus => bus, bus => own.FactorOf(bus, referenceOf[bus], t)),
            own.OffsetsMw.ToDictionary(bus => bus.Key, bus => bus.Value[t]))
        : new Tangent([], []);

    private sealed record Tangent(Dictionary<string, double> Factors, Dictionary<string, double> OffsetsMw);
}
