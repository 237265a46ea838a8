using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class ControlMessages
{
    public static V1.RegulationScore ToMessage(this RegulationScore score, bool withMinutes) => new()
    {
        ResourceId = score.Hour.Resource,
        StartTime = score.Hour.Start.ToTimestamp(),
        EndTime = score.Hour.End.ToTimestamp(),
        Score = score.Score,
        Explanation = score.Explanation,
        Minutes =
        {
            score.Hour.Minutes.Where(_ => withMinutes)
                .Select(each => new V1.RegulationMinute { Minute = each.Minute, SignalMw = each.SignalMw, ResponseMw = each.ResponseMw }),
        },
    };

    public static V1.ReactiveTerms ToMessage(this ReactiveTerms terms) =>
        new() { ResourceId = terms.Resource, Band = ToMessage(terms.Band), Offered = ToMessage(terms.Offered), Price = terms.Price };

    public static V1.VoltageInstruction ToMessage(this IssuedInstruction issued)
    {
        var message = new V1.VoltageInstruction
        {
            InstructionId = issued.Instruction.Id,
            Terms = issued.Terms.ToMessage(),
            StartTime = issued.Start.ToTimestamp(),
            EndTime = issued.End.ToTimestamp(),
            MaxMw = issued.Instruction.MaxMw,
        };
        if (issued.Instruction.Mvar is { } mvar)
        {
            message.Mvar = mvar;
        }
        else
        {
            message.VoltagePu = issued.Instruction.VoltagePu!.Value;
        }

        return message;
    }

    public static V1.ReactiveReading ToMessage(this ReactiveReading reading) => new()
    {
        StartTime = reading.Start.ToTimestamp(),
        EndTime = reading.End.ToTimestamp(),
        Mvar = reading.Mvar,
        VoltagePu = reading.VoltagePu,
    };

    private static V1.ReactiveBand ToMessage(ReactiveBand band) => new() { SupplyMvar = band.SupplyMvar, AbsorbMvar = band.AbsorbMvar };
}
