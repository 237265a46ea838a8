using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Extensions.Caching.Memory;

namespace Headroom.Web;

/// <summary>A period that a run settles, with any corrected price in place.</summary>
/// <param name="Number">Counted from 1.</param>
internal sealed record PublishedPeriod(
    Run Run, int Number, IReadOnlyDictionary<string, BusPrice> Buses, IReadOnlyDictionary<string, Award> Awards)
{
    public IReadOnlyList<PriceCorrection> Corrections { get; init; } = [];

    public IReadOnlyDictionary<string, BusPrice>? Nodes { get; init; }

    public DateTimeOffset Start => Run.StartOf(Number - 1);

    public DateTimeOffset End => Run.StartOf(Number);
}

/// <summary>All that a day has published, run by run. A result never changes, so the recent ones are kept at hand.</summary>
internal sealed class PublishedPeriods(IGrainFactory grains, RunDirectory runs, RunArchive archive, PriceCorrections corrections)
    : IDisposable
{
    /// <summary>Sized in prices and awards.</summary>
    private readonly MemoryCache recent = new(new MemoryCacheOptions { SizeLimit = 400_000 });

    /// <summary>In order of start.</summary>
    public async Task<IReadOnlyList<PublishedPeriod>> ReadAsync(string market, DateOnly day)
    {
        var fixes = await corrections.ListAsync(market, day);
        var periods = new List<PublishedPeriod>();
        var buses =
            (await grains.Market(market).GetRegisterAsync()).On(day)
                .Resources.ToDictionary(resource => resource.Id, resource => resource.Bus);
        foreach (var run in (await runs.ListAsync(market, day)).Where(report => report.IsPublic()).Select(report => report.Run))
        {
            var binding = await BindingAsync(market, run);
            var nodesFollow = binding.Index().Any(each => each.Item.Nodes is not null && fixes.In(run, each.Index).Count > 0);
            var sealedRun = nodesFollow ? await archive.FindSealedAsync(market, run.Id) : null;
            var corrected = CorrectedPrices.Apply(fixes, run, binding, buses, sealedRun?.Case);
            periods.AddRange(corrected.Select((period, t) => new PublishedPeriod(run, t + 1, period.Buses, period.Resources)
            {
                Corrections = fixes.In(run, t),
                Nodes = period.Nodes,
            }));
        }

        return [.. periods.OrderBy(period => period.Start)];
    }

    public void Dispose() => recent.Dispose();

    private async Task<List<PeriodResult>> BindingAsync(string market, Run run) =>
        (await recent.GetOrCreateAsync((market, run.Id), async entry =>
    {
        var periods = (await archive.FindResultAsync(market, run.Id))!.Result.Periods.Take(run.BindingPeriods)
            .Select(period => new PeriodResult { Buses = period.Buses, Nodes = period.Nodes, Resources = period.Resources }).ToList();
        entry.SetSize(periods.Sum(period => period.Buses.Count + (3 * period.Resources.Count)))
            .SetSlidingExpiration(TimeSpan.FromMinutes(10));
        return periods;
    }))!;
}
