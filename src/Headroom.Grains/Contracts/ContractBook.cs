using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Contracts, their test records, closed tenders and aggregations. Only their grains write them.</summary>
public sealed class ContractBook(Archive archive, MarketClock clock)
{
    public DocumentTable<Contract> Contracts { get; } = new(archive, "contract");

    public DocumentTable<RecordedTest> Tests { get; } = new(archive, "contract-test");

    public DocumentTable<TenderRecord> ClosedTenders { get; } = new(archive, "tender");

    public DocumentTable<Aggregation> Aggregations { get; } = new(archive, "aggregation");

    public Task<IReadOnlyList<Contract>> ListAsync(string marketId) => Contracts.ListAsync(marketId);

    /// <summary>A market whose rulebooks buy no reserve forward is spared the query.</summary>
    public async Task<IReadOnlyList<Contract>> ListForwardAsync(string marketId, MarketRegister register) =>
        register.Rulebooks.Any(rulebook => rulebook.Contracts.ForwardProducts?.Count > 0)
            ? [.. (await ListAsync(marketId)).Where(contract => contract.Kind == ContractKind.ForwardReserve)]
            : [];

    /// <summary>In the order in which they were recorded.</summary>
    public async Task<IReadOnlyList<RecordedTest>> ListTestsAsync(string marketId) =>
        [.. (await Tests.ListAsync(marketId)).OrderBy(one => one.At)];

    public async Task<IReadOnlyList<ContractStanding>> StandingsAsync(string marketId, MarketRegister register)
    {
        var today = register.DayOf(clock.Now);
        var tests = (await ListTestsAsync(marketId)).Select(recorded => recorded.Test).ToList();
        return
        [
            .. (await ListAsync(marketId)).Select(contract =>
                new ContractStanding(contract, [.. contract.TestsLacking(today, tests, register.RulebookOn(today).Contracts)])),
        ];
    }
}
