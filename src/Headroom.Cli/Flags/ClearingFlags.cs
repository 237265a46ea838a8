using System.CommandLine;
using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>The flags that say how hard to search, and those that override a case's rules.</summary>
internal sealed class ClearingFlags
{
    private readonly Option<double?> gap = Flag.Number("--gap", "The relative gap to prove (default: 0.001; 0 is optimal).", 0, 1);
    private readonly Option<double?> timeLimit =
        Flag.Number("--time-limit", "Seconds for the whole clearing (default: no limit).", 0, 2_000_000);
    private readonly Option<int?> threads = Flag.Whole("--threads", "How many cores to use (default: all).", 1, 1024);
    private readonly Option<SolverKind?> solver = Flag.Choice<SolverKind>("--solver", "The solver (default: highs).");
    private readonly Option<bool> everyOutage = new("--n-1") { Description = "Adds every single branch outage as a contingency." };
    private readonly Option<bool> everyUnit = new("--g-1") { Description = "Adds the loss of every single unit as a contingency." };
    private readonly Option<bool> losses = new("--losses") { Description = "Adds the losses of the flows, from branch resistances." };
    private readonly Option<AuctionDesign?> design =
        Flag.Choice<AuctionDesign>("--design", "How reserves are bought (default: co-optimised).");
    private readonly Option<double?> callProbability = Flag.Number("--call-probability", "The option auction's x (default: 0).", 0, 1);
    private readonly Option<PricingMethod?> pricing = Flag.Choice<PricingMethod>("--pricing", "How prices are set (default: marginal).");

    /// <summary>Adds them to a command.</summary>
    public ClearingFlags(Command command, bool withDesign = true)
    {
        Option[] flags = [gap, timeLimit, threads, solver, everyOutage, everyUnit, losses, design, callProbability, pricing];
        foreach (var flag in flags.Where(flag => withDesign || flag != design))
        {
            command.Add(flag);
        }
    }

    /// <summary>With progress on standard error once a solve has run for a few seconds.</summary>
    public ClearingOptions Options(ParseResult parsed) => new()
    {
        Gap = parsed.GetValue(gap) ?? new ClearingOptions().Gap,
        TimeLimit = parsed.GetValue(timeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        Threads = parsed.GetValue(threads),
        Solver = parsed.GetValue(solver) ?? default,
        Progress = new SolveProgress(),
    };

    /// <summary>The rules, with whatever the flags override.</summary>
    public MarketRules Apply(ParseResult parsed, MarketRules rules) =>
        (parsed.GetValue(design) is { } chosen ? rules.Under(chosen) : rules) with
        {
            CallProbability = parsed.GetValue(callProbability) ?? rules.CallProbability,
            Pricing = parsed.GetValue(pricing) ?? rules.Pricing,
            EveryOutage = parsed.GetValue(everyOutage) || rules.EveryOutage,
            EveryUnit = parsed.GetValue(everyUnit) ? true : rules.EveryUnit,
        };

    /// <summary>The case that the flags ask to be cleared.</summary>
    /// <param name="withLossFactors">Whether --losses also derives fixed factors, at the cost of a clearing.</param>
    public MarketCase Apply(ParseResult parsed, MarketCase market, bool withLossFactors = false)
    {
        market = market with { Rules = Apply(parsed, market.Rules) };
        if (parsed.GetValue(losses) && market.Branches.All(branch => branch.Resistance == 0))
        {
            Messages.Warnings(["No branch has a resistance, so --losses sets every loss factor to 0."]);
        }

        if (!parsed.GetValue(losses))
        {
            return market;
        }

        var factors = withLossFactors || market.Balancing is not null ? LossFactors.AtLosslessFlows(market, Options(parsed)) : new Losses();
        return market with { Losses = factors with { FromResistance = true } };
    }
}
