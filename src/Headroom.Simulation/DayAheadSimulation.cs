namespace Headroom.Simulation;

/// <summary>Plays one day-ahead run, which staff open with the case's own periods and which its gate closes.</summary>
public sealed class DayAheadSimulation(Scenario scenario) : ISimulation
{
    private readonly ScheduledRun scheduled = scenario.Rulebook.Runs(scenario.FirstDay)[0];

    public DateTimeOffset Start => scheduled.Opens;

    public async Task<(MarketCase Case, MarketResult Result)> PlayAsync(ISimulationPlatform platform, CancellationToken stop)
    {
        var marketCase = scenario.Forecast(scenario.FirstDay);
        var run = Run.Of(
            scheduled) with
        { Periods = marketCase.Periods, BindingPeriods = marketCase.Periods, PeriodMinutes = marketCase.PeriodMinutes };
        var forecast = scenario.ReliabilityForecast(marketCase, run);
        var settings = new MarketSettings { Calendar = false, FirstDay = scenario.FirstDay, Solver = scenario.Solver };
        await platform.CreateAsync(scenario.Rulebook, settings with { ReliabilityCommitment = forecast is not null });
        await platform.EnterAsync(Enrolment.Of(marketCase, run.Start, end: null, marketCase.Resources));
        if (forecast is not null)
        {
            await platform.OrderAsync(forecast);
        }

        var traders = await TraderGroup.ConnectAsync(platform, marketCase);

        await platform.OpenRunAsync(run);
        await traders.EachAsync(trader => trader.BidAsync(run.Id, marketCase.Resources, marketCase.Loads));
        platform.AdvanceTo(run.Gate);
        var report = await ISimulation.SettledAsync(platform, run.Id, stop);

        var (sealedCase, result) = await platform.ReadRunAsync(run.Id);
        result = result with { Warnings = [.. report.Warnings, .. report.Findings, .. result.Warnings] };
        return (sealedCase with { Name = marketCase.Name }, await traders.WithBooksAsync(result, [scenario.FirstDay], stop));
    }
}
