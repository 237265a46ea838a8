namespace Headroom.Simulation;

/// <summary>A change to a branch or a DC line.</summary>
public sealed record LineChange
{
    public bool Out { get; init; }

    /// <summary>On each of its limits.</summary>
    public double LimitFactor { get; init; } = 1;

    /// <summary>On a branch's reactance and resistance. A second circuit beside it is 0.5, with a limit factor of 2.</summary>
    public double ImpedanceFactor { get; init; } = 1;

    /// <param name="branch">Null for a DC line.</param>
    internal void Check(FieldChecks check, Branch? branch)
    {
        check.Between("limitFactor", LimitFactor, 0, ScenarioChange.MostFactor);
        check.Between("impedanceFactor", ImpedanceFactor, 1 / ScenarioChange.MostFactor, ScenarioChange.MostFactor);
        check.Require(
            LimitFactor == 1 || branch is not { LimitMw: null, ReverseLimitMw: null, EmergencyLimitMw: null },
            "limitFactor",
            "would change nothing: the branch has no limit.");
    }

    internal Branch? Apply(Branch branch) => Out ? null : branch with
    {
        Reactance = branch.Reactance * ImpedanceFactor,
        Resistance = branch.Resistance * ImpedanceFactor,
        LimitMw = Scaled(branch.LimitMw),
        EmergencyLimitMw = Scaled(branch.EmergencyLimitMw),
        ReverseLimitMw = Scaled(branch.ReverseLimitMw),
        ReverseEmergencyLimitMw = Scaled(branch.ReverseEmergencyLimitMw),
    };

    internal DcLine? Apply(DcLine line) => Out ? null : line with { MinMw = Scaled(line.MinMw), MaxMw = Scaled(line.MaxMw)!.Value };

    /// <summary>The largest figure that a case may hold stands for no limit, and stays so.</summary>
    private Series? Scaled(Series? limitMw) => limitMw is { } mw && Math.Abs(mw[0]) < CaseLimits.Mw ? mw.Times(LimitFactor) : limitMw;
}
