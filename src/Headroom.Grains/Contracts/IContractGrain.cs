using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>
/// A market's tenders, contracts and test records. One grain takes the bids and closes the tender, so a bid that was acknowledged is in
/// the award. Doing any of these again changes nothing.
/// </summary>
[Alias("contract-grain")]
public interface IContractGrain : IGrainWithStringKey
{
    /// <summary>Awards each tender whose time has come.</summary>
    [OneWay]
    [Alias("wake")]
    Task WakeAsync();

    [Alias("open-tender")]
    Task OpenTenderAsync(string id, Tender tender);

    [Alias("cancel-tender")]
    Task CancelTenderAsync(string id);

    /// <summary>Open and closed ones, in order of closing time.</summary>
    [Alias("list-tenders")]
    Task<TenderRecord[]> ListTendersAsync();

    /// <param name="bid">Null withdraws the resource's bid.</param>
    [Alias("bid")]
    Task BidAsync(string tender, string coordinator, string resource, ClientRequest request, TenderBid? bid);

    /// <summary>Enters a contract that was agreed without a tender.</summary>
    [Alias("add-contract")]
    Task AddContractAsync(Contract contract);

    /// <param name="lastDay">The day before its first voids it.</param>
    [Alias("end-contract")]
    Task EndContractAsync(string id, DateOnly lastDay);

    /// <param name="test">Null withdraws the record.</param>
    [Alias("put-test")]
    Task PutTestAsync(string id, ContractTest? test);
}
