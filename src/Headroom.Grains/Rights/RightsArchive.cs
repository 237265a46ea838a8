using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>
/// The sealed case, the result and the rights of each auction, and the rights of each allotment. They count only once the market's
/// <see cref="RightsRegister"/> says that they are issued.
/// </summary>
public sealed class RightsArchive(IGrainFactory grains, Archive archive)
{
    private const string CaseKind = "rights-case", ResultKind = "rights-result";
    private const string AwardsKind = "rights-awards", AllotmentKind = "rights-allotment";

    /// <summary>The rights of every issue that pays on some of these days.</summary>
    public async Task<RightsHoldings> ReadHoldingsAsync(string marketId, DateOnly first, DateOnly last) =>
        await ReadHoldingsAsync(marketId, await grains.Rights(marketId).GetAsync(), first, last);

    /// <summary>Staff may read it once the auction has closed, and there is none before.</summary>
    public async Task<SealedRights> ReadSealedAsync(string marketId, string id)
    {
        var auction = (await grains.Rights(marketId).GetAsync()).GetAuction(id);
        return (await FindSealedAsync(marketId, id))?.Without(auction.LeftOut)
            ?? throw new RefusalException(Refusal.WrongState, $"Auction '{id}' has not been sealed, so its bids cannot be read.");
    }

    public async Task<RightsResult> ReadResultAsync(string marketId, string id) =>
        (await FindResultAsync(marketId, (await grains.Rights(marketId).GetAsync()).GetCleared(id).Id))!;

    internal async Task<RightsHoldings> ReadHoldingsAsync(string marketId, RightsRegister register, DateOnly first, DateOnly last) => new(
        await Fan.OutAsync(
            register.Issues.Where(issue => issue.PaysBetween(first, last)),
            async issue => new RightsGrant(issue, await ReadRightsAsync(marketId, issue))));

    internal async Task<IReadOnlyList<IssuedRight>> ReadRightsAsync(string marketId, RightsIssue issue) => issue.State != RightsState.Issued
        ? []
        : (await FindAsync<List<IssuedRight>>(marketId, issue.Gate is null ? AllotmentKind : AwardsKind, issue.Id))!;

    internal Task<SealedRights?> FindSealedAsync(string marketId, string id) => FindAsync<SealedRights>(marketId, CaseKind, id);

    internal Task<RightsResult?> FindResultAsync(string marketId, string id) => FindAsync<RightsResult>(marketId, ResultKind, id);

    /// <returns>The case that is stored, which is the first one's if two activations raced.</returns>
    internal Task<SealedRights> AddSealedAsync(string marketId, string id, SealedRights sealedRights) =>
        AddAsync(marketId, CaseKind, id, sealedRights);

    internal async Task AddResultAsync(string marketId, RightsIssue auction, SealedRights cleared, RightsResult result) =>
        await AddAsync(marketId, AwardsKind, auction.Id, cleared.Issued(auction, await AddAsync(marketId, ResultKind, auction.Id, result)));

    /// <summary>It replaces whatever an allotment left under the id that a crash kept out of the register.</summary>
    internal Task PutAllotmentAsync(string marketId, string id, IReadOnlyList<IssuedRight> rights) =>
        archive.PutAsync(marketId, AllotmentKind, StoredJson.Digest(id), StoredJson.Write(rights));

    private async Task<T> AddAsync<T>(string marketId, string kind, string id, T record) =>
        StoredJson.Read<T>(await archive.AddAsync(marketId, kind, StoredJson.Digest(id), StoredJson.Write(record)));

    private async Task<T?> FindAsync<T>(string marketId, string kind, string id)
        where T : class => await archive.GetAsync(marketId, kind, StoredJson.Digest(id)) is { } stored ? StoredJson.Read<T>(stored) : null;
}
