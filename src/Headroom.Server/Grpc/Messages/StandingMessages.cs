using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.FeedMessages;

namespace Headroom.Server;

internal static class StandingMessages
{
    public static V1.GetPositionResponse ToMessage(this Position position) => new()
    {
        Awards = { position.Awards.Select(ToMessage) },
        Uninvoiced = { position.Uninvoiced?.Select(ToMessage) ?? [] },
        UninvoicedTotal = Dollars(position.UninvoicedTotal),
    };

    public static V1.Procurement ToMessage(this Procurement procurement) => new()
    {
        RunId = procurement.Run,
        Timeframe = procurement.Timeframe.ToMessage(),
        Requirements = { procurement.Requirements.Select(ToMessage) },
    };

    private static V1.AwardTotals ToMessage(AwardTotals totals) => new()
    {
        RunId = totals.Run,
        StartTime = totals.Start.ToTimestamp(),
        EndTime = totals.End.ToTimestamp(),
        SupplyMwh = totals.SupplyMwh,
        DemandMwh = totals.DemandMwh,
        ReserveSoldMwh = { totals.ReserveSoldMwh.ToDictionary() },
    };

    private static V1.StatementTotal ToMessage(StatementTotal statement) =>
        new() { TradingDay = $"{statement.Day:O}", Version = statement.Version, Amount = Dollars(statement.Amount) };

    private static V1.RequirementMet ToMessage(RequirementMet met) => new()
    {
        RequirementId = met.Id,
        ProductId = met.Product,
        MinMw = Figures(met.MinMw),
        MaxMw = Figures(met.MaxMw),
        HeldMw = Figures(met.HeldMw),
        SelfProvidedMw = Figures(met.SelfProvidedMw),
        ShortageMw = Figures(met.ShortageMw),
        Price = Figures(met.Price),
    };

    private static V1.Series? Figures(Series? series) => series is { } figures ? (double[])[.. figures] : default(V1.Series);
}
