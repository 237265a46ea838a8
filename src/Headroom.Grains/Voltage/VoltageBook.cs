using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Reactive offers, voltage instructions and readings of reactive power. Only the voltage grain writes them.</summary>
public sealed class VoltageBook(Archive archive, ContractBook contracts)
{
    private const string Readings = "reactive-readings";

    public DocumentTable<ReactiveOffer> Offers { get; } = new(archive, "reactive-offer");

    public DocumentTable<IssuedInstruction> Instructions { get; } = new(archive, "voltage-instruction");

    public async Task<IReadOnlyList<ReactiveTerms>> TermsAsync(string marketId, MarketRegister register, DateOnly day) =>
        ReactiveTerms.On(register, day, await Offers.ListAsync(marketId), await contracts.ListAsync(marketId));

    /// <summary>An instruction as it would be issued now, or its refusal. Nothing is stored.</summary>
    public async Task<IssuedInstruction> IssueAsync(
        string marketId, MarketRegister register, VoltageInstruction instruction, DateTimeOffset now) => instruction.Issue(
        register, await Instructions.ListAsync(marketId), await Offers.ListAsync(marketId), await contracts.ListAsync(marketId), now);

    /// <summary>Those that touch a day.</summary>
    public async Task<IReadOnlyList<ReactiveReading>> ReadingsAsync(string marketId, DateOnly day) =>
    [
        .. (await archive.ListAsync(marketId, Readings, $"{day:O}/", $"{day:O}/~", int.MaxValue))
            .SelectMany(entry => StoredJson.Read<List<ReactiveReading>>(entry.Content)),
    ];

    internal async Task AddReadingsAsync(string marketId, DateOnly day, string resource, IEnumerable<ReactiveReading> readings)
    {
        var key = $"{day:O}/{StoredJson.Digest(resource)}";
        var known = await archive.GetAsync(marketId, Readings, key) is { } stored ? StoredJson.Read<List<ReactiveReading>>(stored) : [];
        await archive.RewriteAsync(marketId, Readings, key, ReactiveReadings.With(known, readings));
    }
}
