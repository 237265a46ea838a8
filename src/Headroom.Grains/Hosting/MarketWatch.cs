using Headroom.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>
/// Wakes every market at start and every few seconds. Deadlines are stored, so this is all that it takes to carry on after a restart, a
/// lost silo or a failed write.
/// </summary>
internal sealed class MarketWatch(IGrainFactory grains, MarketDirectory markets, ILogger<MarketWatch> log) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        do
        {
            try
            {
                await Fan.OutAsync(await markets.HomedHereAsync(stoppingToken), marketId =>
                    Task.WhenAll(
                        grains.Market(marketId).WakeAsync(), grains.Contracts(marketId).WakeAsync(),
                        grains.Rights(marketId).WakeAsync(), grains.MonthEnd(marketId).WakeAsync()));
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                log.WillRetry("Waking the markets", error);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
