namespace Headroom.Market;

/// <summary>Reduces a case to the network on which rights are sold.</summary>
internal static class RightsNetwork
{
    public static MarketCase Of(MarketCase marketCase, double limitShare)
    {
        Series? Tightest(Series? limit, Func<IEnumerable<double>, double> pick) =>
            limit is { } given ? limitShare * pick(given.Figures()) : default(Series?);
        Series? Least(Series? limit) => Tightest(limit, Enumerable.Min);
        Series? Most(Series? limit) => Tightest(limit, Enumerable.Max);
        return new MarketCase
        {
            Name = marketCase.Name,
            Rules = new MarketRules { EveryOutage = marketCase.Rules.EveryOutage },
            Buses = marketCase.Buses,
            ReferenceBus = marketCase.ReferenceBus,
            BaseMva = marketCase.BaseMva,
            Nodes = [.. marketCase.Nodes.Select(node => node.In(0))],
            Branches =
            [
                .. marketCase.Branches.Select(branch => new Branch
                {
                    Id = branch.Id,
                    From = branch.From,
                    To = branch.To,
                    Reactance = branch.Reactance,
                    PhaseShiftDegrees = branch.PhaseShiftDegrees,
                    MinAngleDegrees = branch.MinAngleDegrees,
                    MaxAngleDegrees = branch.MaxAngleDegrees,
                    LimitMw = Least(branch.LimitMw),
                    EmergencyLimitMw = Least(branch.EmergencyLimitMw),
                    ReverseLimitMw = Least(branch.ReverseLimitMw),
                    ReverseEmergencyLimitMw = Least(branch.ReverseEmergencyLimitMw),
                    InService = branch.InService?.Contains(true) == false ? [false] : null,
                }),
            ],
            Interfaces =
            [
                .. marketCase.Interfaces.Select(limit => limit with
                {
                    MinMw = Most(limit.MinMw),
                    MaxMw = Least(limit.MaxMw),
                    EmergencyMinMw = Most(limit.EmergencyMinMw),
                    EmergencyMaxMw = Least(limit.EmergencyMaxMw),
                }),
            ],
            Contingencies =
            [
                .. marketCase.Contingencies.Where(lost => lost.Branches.Count > 0)
                    .Select(lost => new Contingency { Id = lost.Id, Branches = lost.Branches }),
            ],
        };
    }

    /// <summary>What the reduction leaves out that could matter to a holder.</summary>
    public static IEnumerable<string> Warnings(MarketCase marketCase)
    {
        if (marketCase.DcLines.Count > 0)
        {
            yield return "DC lines carry no rights.";
        }

        foreach (var branch in marketCase.Branches.Where(branch => branch.InService?.Distinct().Count() > 1))
        {
            yield return $"Branch {branch.Id} is out in some periods. The auction has it in service.";
        }

        foreach (var node in marketCase.Nodes.Where(node => node.Weights.Values.Any(weight => weight.Figures().Distinct().Count() > 1)))
        {
            yield return $"The weights of node {node.Id} change. The auction has those of the first period.";
        }
    }

    public static IEnumerable<double> Figures(this Series series) => Enumerable.Range(0, series.Length ?? 1).Select(t => series[t]);
}
