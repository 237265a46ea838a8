using Headroom.Audit;
using Headroom.Grains;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>What the control room asked of a resource in a period, which a run's case and result do not hold.</summary>
public sealed class ControlAnswers(IGrainFactory grains, RegulationBook regulation, VoltageBook voltage)
{
    /// <param name="period">Counted from 0.</param>
    /// <param name="coordinator">Who is asking. Null is staff.</param>
    public async Task<IReadOnlyList<Answer>> AboutAsync(string market, Run run, int period, string resource, string? coordinator)
    {
        var start = run.StartOf(period);
        var end = run.StartOf(period + 1);
        var register = await grains.Market(market).GetRegisterAsync();
        var day = register.DayOf(start);
        var scores =
            from score in RegulationScore.Of(register, day, await regulation.ReadAsync(market, day), coordinator)
            where score.Hour.Resource == resource && score.Hour.Start < end && start < score.Hour.End
            select new Answer($"Did {resource} follow the control signal in the hour from {score.Hour.Start:u}?", score.Explanation, []);
        var instructions =
            from issued in IssuedInstruction.On(register, day, await voltage.Instructions.ListAsync(market), coordinator)
            where issued.Terms.Resource == resource && issued.Start < end && start < issued.End
            select new Answer($"Was {resource} giving voltage support?", issued.Describe(), []);
        return [.. scores, .. instructions];
    }
}
