using Headroom.Admin;
using Microsoft.AspNetCore.Http.Json;

namespace Headroom.Server;

/// <summary>The HTTP API. docs/operators.md describes it, and docs/openapi.json is its contract.</summary>
internal static class AdminApi
{
    public static void AddAdminApi(this IServiceCollection services) => services
        .Configure<JsonOptions>(json => AdminJson.Configure(json.SerializerOptions))
        .AddSingleton<RunInspector>()
        .AddSingleton<ControlAnswers>()
        .AddSingleton<DesignComparisons>()
        .AddAdminDescription();

    public static void MapAdminApi(this IEndpointRouteBuilder app)
    {
        var api = app.MapGroup("/v1");
        var market = app.MapGroup("/v1/markets/{market}");
        MarketRoutes.Map(api, market);
        RulebookRoutes.Map(api, market);
        NetworkRoutes.Map(market);
        RequirementRoutes.Map(market);
        StudyRoutes.Map(market);
        ParticipantRoutes.Map(market);
        MonitorRoutes.Map(market);
        RunRoutes.Map(market);
        InspectionRoutes.Map(market);
        OrderRoutes.Map(market);
        InterventionRoutes.Map(market);
        PriceRoutes.Map(market);
        UnitRoutes.Map(market);
        RegulationRoutes.Map(market);
        VoltageRoutes.Map(market);
        AlertRoutes.Map(market);
        ReadinessRoutes.Map(market);
        DayRoutes.Map(market);
        StatementRoutes.Map(market);
        CreditRoutes.Map(market);
        StandingRoutes.Map(market);
        MeterRoutes.Map(market);
        RightsRoutes.Map(market);
        TenderRoutes.Map(market);
        ContractRoutes.Map(market);
        AggregationRoutes.Map(market);
        app.MapOpenApi("/{documentName}/openapi.json").AllowAnyCaller();
    }
}
