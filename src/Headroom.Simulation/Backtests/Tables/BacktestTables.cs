using Headroom.Formats;
using static Headroom.Simulation.TableColumn;

namespace Headroom.Simulation;

/// <summary>The tables that a backtest writes. docs/backtest.md lists their columns.</summary>
internal static class BacktestTables
{
    public static readonly IReadOnlyList<BacktestTable> All =
    [
        BacktestTable.OfIntervals(
            "prices",
            [Text("bus"), Number("lmp"), Number("energy"), Number("congestion"), Number("loss")],
            (_, interval) => interval.Result.Buses.Concat(interval.Result.Nodes?.AsEnumerable() ?? []).Select(
                object?[] (bus) => [bus.Key, bus.Value.Lmp, bus.Value.Energy, bus.Value.Congestion, bus.Value.Loss])),
        BacktestTable.OfIntervals(
            "awards",
            [
                Text("resource"), Text("bus"), Text("coordinator"), Text("fuel"), Flag("online"), Number("energyMw"), Number("maxMw"),
                Number("storedMwh"),
            ],
            (day, interval) => interval.Awards.Select(object?[] (own) =>
            [
                own.Resource.Id, own.Resource.Bus, own.Resource.Coordinator, day.FuelOf(own.Resource).Name, own.Award.Online,
                own.Award.EnergyMw, own.Resource.MaxMw[interval.Period], own.Award.StoredMwh,
            ])),
        BacktestTable.OfIntervals(
            "reserves",
            [Text("resource"), Text("product"), Number("mw"), Number("selfProvidedMw"), Number("price"), Number("congestionPrice")],
            (_, interval) => interval.Awards.SelectMany(
                own => own.Award.Reserves.Where(held => held.Value.Mw != 0),
                object?[] (own, held) =>
                    [own.Resource.Id, held.Key, held.Value.Mw, held.Value.SelfProvidedMw, held.Value.Price, held.Value.CongestionPrice])),
        BacktestTable.OfIntervals(
            "loads",
            [Text("load"), Text("bus"), Text("coordinator"), Number("mw")],
            (_, interval) => interval.Case.Loads.Select(
                object?[] (load) => [load.Id, load.Bus, load.Coordinator, interval.Result.MwOf(load, interval.Period)])),
        BacktestTable.OfIntervals(
            "flows",
            [Text("kind"), Text("id"), Number("flowMw"), Number("shadowPrice")],
            (_, interval) => Flows("branch", interval.Result.Branches)
                .Concat(Flows("dcLine", interval.Result.DcLines))
                .Concat(Flows("interface", interval.Result.Interfaces))),
        BacktestTable.OfIntervals(
            "requirements",
            [Text("requirement"), Number("shortageMw"), Number("price")],
            (_, interval) => interval.Result.Requirements.Select(object?[] (need) => [need.Key, need.Value.ShortageMw, need.Value.Price])),
        BacktestTable.OfIntervals(
            "violations",
            [Text("kind"), Text("subject"), Text("detail"), Number("mw"), Number("cost")],
            (_, interval) => interval.Violations.Select(
                object?[] (broken) => [EnumNames.Of(broken.Kind), broken.Subject, broken.Detail, broken.Mw, broken.Cost])),
        new(
            "runs",
            [Text("run"), Text("timeframe"), Instant("start"), Text("fallback"), Number("cost"), Number("bound")],
            (day, _) => day.Reports.Select(object?[] (report) =>
            [
                report.Run.Id, EnumNames.Of(report.Run.Timeframe), report.Run.Start.UtcDateTime, EnumNames.Of(report.Fallback),
                report.Solve?.Cost, report.Solve?.Bound,
            ])),
        new(
            "statements",
            [Text("coordinator"), Text("charge"), Money("amount")],
            (day, _) => Ledger.ByCoordinator(day.Lines).SelectMany(
                own => own.Value, object?[] (own, charge) => [own.Key, charge.Key, charge.Value])),
        new(
            "accounts",
            [Text("account"), Money("amount")],
            (day, _) => Ledger.ByAccount(day.Lines).Select(object?[] (account) => [account.Key, account.Value])),
        new("measures", [Text("measure"), Number("value")], (_, summary) => summary.Sums.Select(object?[] (sum) => [sum.Key, sum.Value])),
    ];

    private static IEnumerable<object?[]> Flows(string kind, IReadOnlyDictionary<string, LineFlow> lines) =>
        lines.Select(object?[] (line) => [kind, line.Key, line.Value.FlowMw, line.Value.ShadowPrice]);
}
