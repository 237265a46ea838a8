using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Storage;

public static class StoreServices
{
    /// <summary>Adds every store over <paramref name="database"/>, which the caller still owns.</summary>
    public static IServiceCollection AddStores(this IServiceCollection services, Database database) => services
        .AddSingleton(database)
        .AddSingleton<ActionLog>()
        .AddSingleton<Archive>()
        .AddSingleton<ClockMarks>()
        .AddSingleton<Feeds>()
        .AddSingleton<KeyStore>()
        .AddSingleton<LedgerStore>()
        .AddSingleton<LedgerTotals>()
        .AddSingleton<MarketDirectory>();
}
