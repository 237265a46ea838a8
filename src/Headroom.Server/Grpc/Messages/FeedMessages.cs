using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class FeedMessages
{
    public static V1.SubscribeResponse ToMessage(this FeedEvent stored, long sequence)
    {
        var message = new V1.SubscribeResponse { Sequence = sequence, EventTime = stored.At.ToTimestamp() };
        switch (stored)
        {
            case { Awards: { Run.Timeframe: Timeframe.RealTime } awards }:
                message.Dispatch = new()
                {
                    Run = awards.Run.ToMessage(),
                    Fallback = awards.Fallback.ToMessage(),
                    Instructions = { awards.Resources.Select(Instruction) },
                };
                break;
            case { Awards: { } awards }:
                message.Awards = new()
                {
                    Run = awards.Run.ToMessage(),
                    Fallback = awards.Fallback.ToMessage(),
                    Resources = { awards.Resources.Select(Awards) },
                };
                break;
            case { Statement: { } statement }:
                message.Statement = statement.ToMessage();
                break;
            case { Invoice: { } invoice }:
                message.Invoice = invoice.ToMessage();
                break;
            case { Notice: { } notice }:
                message.Notice = new() { Text = notice.Text, RunId = notice.Run ?? "" };
                break;
        }

        return message;
    }

    public static V1.StatementSummary ToMessage(this StatementSummary statement) => new()
    {
        TradingDay = statement.Day.ToString("O"),
        Version = statement.Version,
        Reason = statement.Reason,
        Charges = { statement.Charges.ToDictionary(charge => charge.Key, charge => Dollars(charge.Value)) },
        Total = Dollars(statement.Charges.Values.Sum()),
    };

    public static string Dollars(decimal amount) => amount.ToString("0.00", CultureInfo.InvariantCulture);

    private static V1.ResourceAward Awards(ResourceAwards awards) => new()
    {
        ResourceId = awards.Resource,
        Periods = { awards.Periods.Zip(awards.Lmps, Period) },
        SelfProvisionCuts = { awards.Cuts.Select(Cut) },
        Mitigations = { awards.Mitigations?.Select(MitigationMessages.ToMessage) ?? [] },
    };

    private static V1.DispatchInstruction Instruction(ResourceAwards awards) => new()
    {
        ResourceId = awards.Resource,
        Target = Period(awards.Periods[0], awards.Lmps[0]),
        AdvisoryMw = { awards.Periods.Skip(1).Select(award => award.EnergyMw) },
        DeployedReserveMw = awards.DeployedMw,
        PrepareToStart = awards.PrepareToStart,
        SelfProvisionCuts = { awards.Cuts.Select(Cut) },
        Mitigations = { awards.Mitigations?.Select(MitigationMessages.ToMessage) ?? [] },
    };

    private static V1.PeriodAward Period(Award award, double lmp) => new()
    {
        Online = award.Online,
        ReliabilityCommitted = award.ReliabilityCommitted == true,
        EnergyMw = award.EnergyMw,
        Lmp = lmp,
        Reserves = { award.Reserves.ToDictionary(held => held.Key, held => Reserve(held.Value)) },
        StoredMwh = award.StoredMwh,
    };

    private static V1.ReserveAward Reserve(ReserveAward held) =>
        new() { Mw = held.Mw, Price = held.Price, CongestionPrice = held.CongestionPrice, SelfProvidedMw = held.SelfProvidedMw };

    private static V1.SelfProvisionCut Cut(SelfProvisionCut cut) =>
        new() { ProductId = cut.Product, Period = cut.Period, Mw = cut.Mw, Reason = cut.Reason };
}
