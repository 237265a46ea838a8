using Grpc.Core;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class CreditApi(IGrainFactory grains) : V1.CreditService.CreditServiceBase
{
    /// <summary>Keeps a page of the longest reasons under the 4 MB that gRPC clients take by default.</summary>
    private const int PageEntries = 500;

    public override async Task<V1.GetCreditResponse> GetCredit(V1.GetCreditRequest request, ServerCallContext context) =>
        (await grains.Coordinator(context.Participant().Market, context.Participant().Coordinator).GetCreditAsync()).ToMessage();

    public override async Task<V1.ListAccountEntriesResponse> ListAccountEntries(
        V1.ListAccountEntriesRequest request, ServerCallContext context)
    {
        var page = Page.Read(request.PageToken) with { Size = PageEntries };
        var entries = await grains.Accounts(context.Participant().Market).ListAsync(context.Participant().Coordinator);
        return new() { Entries = { page.Of(entries).Select(entry => entry.ToMessage()) }, NextPageToken = page.Next(entries.Length) };
    }

    public override async Task<V1.RaiseDisputeResponse> RaiseDispute(V1.RaiseDisputeRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var dispute = Requests.Read(check =>
        {
            check.NewId("requestId", request.RequestId);
            return new AccountEntry
            {
                Id = request.RequestId,
                Kind = EntryKind.Dispute,
                Reason = request.Reason,
                Day = Requests.Day("tradingDay", request.TradingDay),
                Version = request.Version,
                Line = request.Line,
            };
        });
        return new() { Entry = (await grains.Accounts(market).EnterAsync(coordinator, dispute)).ToMessage() };
    }
}
