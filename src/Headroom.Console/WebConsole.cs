using Headroom.Server;

namespace Headroom.Web;

/// <summary>
/// The web console. Its pages pass the same door as the API and read the same services, and its forms call the API itself. Nothing in it
/// needs a build step or comes from another host.
/// </summary>
public sealed class WebConsole : IConsole
{
    public const string Root = IConsole.Root;

    public void AddServices(IServiceCollection services) => services.AddSingleton<PublishedPeriods>();

    public void AddTo(WebApplication app)
    {
        app.UseMiddleware<ConsoleMiddleware>();
        app.MapGet("/", () => TypedResults.Redirect(Root)).AllowAnonymous();
        app.MapGet($"{Root}/assets/{{name}}", Assets.Serve).AllowAnonymous();
        app.MapGet($"{Root}/sign-in", () => SignInPage.Show(StatusCodes.Status200OK)).AllowAnonymous();
        app.MapPost($"{Root}/sign-in", SignInPage.SignInAsync).AllowAnonymous();
        app.MapPost($"{Root}/sign-out", SignInPage.SignOutAsync).AllowAnyCaller();
        app.MapGet(Root, MarketsPage.ShowAsync).AllowAnyCaller();

        var market = app.MapGroup($"{Root}/markets/{{market}}");
        market.MapGet("runs/{run}/requirements", RunPage.RequirementsAsync);
        market.MapGet("runs/{run}/audit", RunPage.AuditAsync);
        market.MapGet("runs/{run}/designs", RunPage.DesignsAsync);
        market.MapGet("network", NetworkPage.ShowAsync);
        market.MapGet("participants", ParticipantsPage.ShowAsync);
        market.MapGet("operations", OperationsPage.ShowAsync);
        market.MapGet("log", LogPage.ShowAsync);

        // Each of these shows a participant only what is public or its own.
        var shared = market.MapGroup("").AllowParticipants();
        shared.MapGet("", DayPage.ShowAsync);
        shared.MapGet("board", DayPage.BoardAsync);
        shared.MapGet("prices", PricesPage.ShowAsync);
        shared.MapGet("awards", AwardsPage.ShowAsync);
        shared.MapGet("runs/{run}", RunPage.PricesAsync);
        shared.MapGet("runs/{run}/awards", RunPage.AwardsAsync);
        shared.MapGet("runs/{run}/explanation", RunPage.ExplanationAsync);
        shared.MapGet("statements", StatementsPage.ShowAsync);
        shared.MapGet("contracts", ContractsPage.ShowAsync);

        // Offers are sealed until the gate, even from staff.
        var own = market.MapGroup("").AllowOnlyParticipants();
        own.MapGet("offers", OffersPage.ShowAsync);
        own.MapGet("outages", OutagesPage.ShowAsync);
        own.MapPut("outages", OutagesPage.SetAsync);
        own.MapDelete("outages", OutagesPage.CancelAsync);
        OfferCalls.Map(own);
    }
}
