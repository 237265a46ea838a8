namespace Headroom.Simulation;

/// <summary>
/// One evening hour of the example market's control signal. It swings through each unit's whole award every ten minutes, and each kind of
/// plant follows it after a delay of its own.
/// </summary>
internal static class ExampleRegulation
{
    private const int Hour = 18, StepSeconds = 4, SwingSeconds = 600;

    public static async Task SendAsync(ISimulationPlatform platform, Rulebook rulebook, TradingDay day)
    {
        var start = day.Start.AddHours(Hour);
        var timeframe = rulebook.RealTime?.Dispatch == RealTimeDispatch.CoOptimised ? Timeframe.RealTime : Timeframe.DayAhead;
        var run = Run.Of(rulebook.Runs(day.Date).Last(one => one.Timeframe == timeframe && one.Start <= start));
        var awards = (await platform.ReadRunAsync(run.Id)).Result.Periods[run.WhileBinding(0).PeriodAt(start)].Resources;
        var scored = rulebook.Products.Where(product => rulebook.Regulation!.Scored(rulebook.Settlement).Contains(product.Id))
            .ToLookup(product => product.Direction, product => product.Id);
        foreach (var (unit, award) in awards)
        {
            double HeldMw(ReserveDirection direction) => scored[direction].Sum(id => award.Reserves.GetValueOrDefault(id)?.Mw ?? 0);
            var upMw = HeldMw(ReserveDirection.Up);
            var downMw = HeldMw(ReserveDirection.Down);
            if (upMw + downMw > 0)
            {
                await platform.AddRegulationSamplesAsync([.. Samples(unit, start, upMw, downMw)]);
            }
        }
    }

    private static IEnumerable<RegulationSample> Samples(string unit, DateTimeOffset start, double upMw, double downMw)
    {
        double SignalMw(int second)
        {
            var swing = Math.Sin(Math.Tau * second / SwingSeconds);
            return Math.Round(swing * (swing > 0 ? upMw : downMw), 2);
        }

        var delaySeconds = unit.Split('-')[0] switch { "battery" => 0, "hydro" => 8, _ => 24 };
        return Enumerable.Range(0, 3_600 / StepSeconds).Select(step => step * StepSeconds)
            .Select(second => new RegulationSample(unit, start.AddSeconds(second), SignalMw(second), SignalMw(second - delaySeconds)));
    }
}
