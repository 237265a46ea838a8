using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class RunMessages
{
    public static V1.Receipt ToMessage(this Receipt receipt) =>
        new() { Revision = receipt.Revision, AcceptTime = receipt.At.ToTimestamp() };

    public static V1.Run ToMessage(this Run run) => new()
    {
        RunId = run.Id,
        Timeframe = run.Timeframe.ToMessage(),
        StartTime = run.Start.ToTimestamp(),
        Periods = run.Periods,
        PeriodMinutes = run.PeriodMinutes,
        BindingPeriods = run.BindingPeriods,
        GateTime = run.Gate.ToTimestamp(),
        TradingDay = run.Day.ToString("O"),
        Session = run.Session?.Number ?? 0,
        DeviationMarket = run.IsDeviationMarket(),
    };

    public static V1.RunStatus ToMessage(this RunReport report) =>
        new() { Run = report.Run.ToMessage(), State = Named<V1.RunState>(report.State), Fallback = report.Fallback.ToMessage() };

    public static V1.Timeframe ToMessage(this Timeframe timeframe) => Named<V1.Timeframe>(timeframe);

    public static V1.Fallback ToMessage(this Fallback fallback) =>
        fallback == Fallback.None ? V1.Fallback.Unspecified : Named<V1.Fallback>(fallback);

    /// <summary>The protos' choices have the same names as the market's, under other numbers.</summary>
    public static T Named<T>(System.Enum choice) where T : struct, System.Enum => System.Enum.Parse<T>(choice.ToString());
}
