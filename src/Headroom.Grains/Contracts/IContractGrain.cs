using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>
/// A market's tenders, contracts and test records. One grain takes the bids and closes the tender, so a bid that was acknowledged is in
/// the award. Doing any of these again changes nothing.
/// </summary>
public interface IContractGrain : IGrainWithStringKey
{
    /// <summary>Awards each tender whose time has come.</summary>
    [OneWay]
    Task WakeAsync();

    Task OpenTenderAsync(string id, Tender tender);

    Task CancelTenderAsync(string id);

    /// <summary>Open and closed ones, in order of closing time.</summary>
    Task<TenderRecord[]> ListTendersAsync();

    /// <param name="bid">Null withdraws the resource's bid.</param>
    Task BidAsync(string tender, string coordinator, string resource, ClientRequest request, TenderBid? bid);

    /// <summary>Enters a contract that was agreed without a tender.</summary>
    Task AddContractAsync(Contract contract);

    /// <param name="lastDay">The day before its first voids it.</param>
    Task EndContractAsync(string id, DateOnly lastDay);

    /// <param name="test">Null withdraws the record.</param>
    Task PutTestAsync(string id, ContractTest? test);
}
