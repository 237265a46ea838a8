namespace Headroom.Server;

/// <summary>The services of protos/headroom/v1.</summary>
internal static class ParticipantApi
{
    public static void MapParticipantApi(this IEndpointRouteBuilder app)
    {
        app.MapGrpcService<MarketApi>();
        app.MapGrpcService<BiddingApi>();
        app.MapGrpcService<OperationsApi>();
        app.MapGrpcService<ControlApi>();
        app.MapGrpcService<FeedApi>();
        app.MapGrpcService<StatementApi>();
        app.MapGrpcService<CreditApi>();
        app.MapGrpcService<RightsApi>();
        app.MapGrpcService<ContractApi>();
        app.MapGrpcService<ExplanationApi>();
    }
}
