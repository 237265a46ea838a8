using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>What every tab of a run has: its state, the tabs themselves, and what an operator can do about it.</summary>
internal sealed class RunFrame(MarketPage page, RunReport report, RunInspector inspector, bool hasResult)
{
    private static readonly (string Path, string Name, bool ForStaff)[] Tabs =
    [
        ("", "Prices", false),
        ("requirements", "Requirements", true),
        ("awards", "Awards", false),
        ("audit", "Audit", true),
        ("designs", "Designs", true),
    ];

    public string Id => report.Run.Id;

    public RunReport Report => report;

    public bool HasResult => hasResult;

    private IReadOnlyList<PriceCorrection> Corrections { get; init; } = [];

    public static async ValueTask<RunFrame?> BindAsync(HttpContext http)
    {
        var page = (await MarketPage.BindAsync(http))!;
        var services = http.RequestServices;
        var report = await services.GetRequiredService<RunDirectory>().ReportAsync(page.Call.Id, (string)http.GetRouteValue("run")!);
        var rejected = page.IsStaff && !report.IsPublic() && report.IsAtRest()
            && await services.GetRequiredService<RunArchive>().FindRejectedAsync(page.Call.Id, report.Run.Id) is not null;
        return new RunFrame(page, report, services.GetRequiredService<RunInspector>(), report.IsPublic() || rejected)
        {
            Corrections = await services.GetRequiredService<PriceCorrections>().ListAsync(page.Call.Id, report.Run),
        };
    }

    public async Task<Frame> ShowAsync(string tab, Func<ResultView, Html> body) =>
        Show(tab, hasResult ? body(await RunPage.ViewAsync(page, inspector, Id)) : Html.Empty);

    public Frame Show(string tab, Html body)
    {
        var tabs =
            Tabs.Where(one => (page.IsStaff || !one.ForStaff) && (one.Path != "designs" || report.Run.Timeframe == Timeframe.DayAhead))
            .Select(one => (one.Name, page.Url($"runs/{Id}/{one.Path}"), one.Path == tab));

        // Until it comes to rest, the page follows the run.
        var follow = Html.If(!report.IsAtRest(), () => $" data-live=\"{page.Url($"runs/{Id}/{tab}")}\"");
        Html whole = $"""
            <div id="run"{follow}><div class="run-bar">{Html.If(hasResult, () => Parts.Tabs("Run", tabs))}
            <span><code>{Id}</code> {RunBoard.Badge(report)}</span></div>{State()}{CorrectionNotice.Of(page, Corrections)}{body}</div>
            """;
        return page.Show("Runs", page.Name(report.Run), whole, day: report.Run.Day);
    }

    private Html State()
    {
        Html Act(string verb, string button) =>
            page.ForOperators(Forms.Folded($"POST {page.Api($"runs/{Id}/{verb}")}", button, Forms.Reason()));
        var findings = Html.If(page.IsStaff, () => Parts.List(report.Findings));
        return report switch
        {
            { State: RunState.Open } => Parts.Card("Open for offers", $"""
                <p>The gate closes at {page.Stamp(report.Run.Gate)}. Until then no one but its sender sees an offer.</p>{Act("close", "Close it now")}{Act("cancel", "Cancel the run")}
                {Html.If(!page.IsStaff, () => Parts.Link(page.Url("offers", ("run", Id)), "Your offers for this run"))}
                """),
            { State: RunState.Held } => Parts.Card("Held", $"""
                {Parts.Notice($"It has no result that passed the audit, so nothing is published.", Tone.Bad)}{findings}
                {Act("retry", "Solve it again")}{Html.If(hasResult, () => Act("release", "Release the result below"))}
                {Act("cancel", "Cancel the run")}
                """),
            { State: RunState.Cancelled } => Parts.Card("Cancelled", $"{Parts.Notice($"It ended without a result.", Tone.Bad)}{findings}"),
            { State: RunState.Closed or RunState.Sealed } => Parts.Notice($"The gate has closed, and it is being cleared.", Tone.Busy),
            { Fallback: Fallback.AdvisoryDispatch } =>
                Html.Of(
                    $"{Parts.Notice($"It has no result of its own. Below is the earlier run whose advice it took.", Tone.Warn)}{findings}"),
            _ => Html.If(report.Findings.Count > 0 && page.IsStaff, () => Parts.Card("Findings", findings)),
        };
    }
}
