using Headroom.Market;

namespace Headroom.Clearing;

public sealed record PowerFlowOptions
{
    /// <summary>Generators that reach a reactive limit stay at it, and let their voltage go.</summary>
    public bool ReactiveLimits { get; init; }

    /// <summary>
    /// Generators make up what their island lacks in proportion to their output, in place of the swing bus. A cleared dispatch is always
    /// solved so.
    /// </summary>
    public bool DistributedSlack { get; init; }
}

/// <summary>The AC power flow of a valid case that has <see cref="MarketCase.Ac"/>. See docs/power-flow.md.</summary>
public static class AcPowerFlow
{
    /// <summary>Solves the network's own operating point.</summary>
    /// <exception cref="InputException">The case has no AC data.</exception>
    public static PowerFlowResult Solve(MarketCase market, PowerFlowOptions? options = null, CancellationToken cancellation = default)
    {
        var system = new AcSystem(OwnNetwork(market), market.BaseMva);
        if (options is { DistributedSlack: true })
        {
            system.ShareBalancing();
        }

        return Solve(system, options, cancellation);
    }

    /// <summary>Solves one period of a cleared dispatch. Generators make up the losses in proportion to their output.</summary>
    /// <param name="period">Counted from 1.</param>
    /// <exception cref="InputException">The case has no AC data or no such period, or the result is not of this case.</exception>
    public static PowerFlowResult Check(
        MarketCase market, MarketResult result, int period, PowerFlowOptions? options = null, CancellationToken cancellation = default)
    {
        RequireDispatch(market, result, period);
        return Solve(DispatchedNetwork.Of(market, result, period - 1), options, cancellation) with { Period = period };
    }

    /// <summary>With every bus of the case.</summary>
    internal static AcNetwork OwnNetwork(MarketCase market)
    {
        var ac = Required(market);
        var unlisted = market.Buses.Except(ac.Buses.Select(bus => bus.Id)).Select(id => new AcBus { Id = id });
        return ac with { Buses = [.. ac.Buses, .. unlisted] };
    }

    internal static void RequireDispatch(MarketCase market, MarketResult result, int period)
    {
        Required(market);
        if (period < 1 || period > market.Periods)
        {
            throw new InputException("period", $"{period} must lie between 1 and {market.Periods}.");
        }

        var fits = result.Periods.Count == market.Periods
            && result.Periods[period - 1].Buses.Keys.ToHashSet().SetEquals(market.Buses)
            && market.Resources.All(resource => result.Periods[period - 1].Resources.ContainsKey(resource.Id))
            && market.DcLines.All(line => result.Periods[period - 1].DcLines.ContainsKey(line.Id));
        if (!fits)
        {
            throw new InputException("result", "is not a result of this case: its periods, buses, resources or DC lines differ.");
        }
    }

    internal static AcNetwork Required(MarketCase market) => market.Ac ?? throw new InputException(
        "ac", "is missing. An AC power flow needs a .m or .raw file, or a case or a network with the AC data of one (--ac).");

    private static PowerFlowResult Solve(AcSystem system, PowerFlowOptions? options, CancellationToken cancellation)
    {
        var newton = new NewtonRaphson(system, cancellation);
        var state = newton.Solve(options is { ReactiveLimits: true });
        return new PowerFlowReport(system, state).Result(newton.Iterations);
    }
}
