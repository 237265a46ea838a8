using System.Globalization;
using Headroom.Audit;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Headroom.Storage;

namespace Headroom.Web;

/// <summary>What every page of a market needs: its register, its addresses, its local time and its frame.</summary>
internal sealed class MarketPage(MarketCall call, MarketRegister register, HttpContext http)
{
    private static readonly string[] StaffSections =
    [
        "Runs", "Prices", "Awards", "Statements", "Network", "Participants", "Operations", "Contracts", "Log",
    ];
    private static readonly string[] ParticipantSections = ["Runs", "Offers", "Outages", "Prices", "Awards", "Statements", "Contracts"];

    public MarketCall Call => call;

    public MarketRegister Register => register;

    public Rulebook Rulebook => register.RulebookOn(Today);

    public DateOnly Today => register.DayOf(call.Now);

    /// <summary>Null for staff.</summary>
    public string? Coordinator => call.Caller.Coordinator;

    public bool IsStaff => call.Caller.Role != Role.Participant;

    public static async ValueTask<MarketPage?> BindAsync(HttpContext http) =>
        await MarketCall.BindAsync(http) is { } call ? new MarketPage(call, await call.RegisterNowAsync(), http) : null;

    /// <summary>Whether the caller may see what belongs to a coordinator.</summary>
    public bool Sees(string coordinator) => IsStaff || coordinator == Coordinator;

    /// <summary>Forms are left out for those whom the API would refuse.</summary>
    public Html ForOperators(params Html[] forms) => Html.If(call.Caller.Role == Role.Operator, () => Html.Each(forms, form => form));

    /// <param name="query">Those that are null are left out.</param>
    public string Url(string path, params (string Name, object? Value)[] query) =>
        $"{WebConsole.Root}/markets/{call.Id}/{path}".TrimEnd('/')
        + QueryString.Create(query.Where(part => part.Value is not null).Select(part =>
            KeyValuePair.Create(
                part.Name, part.Value is DateOnly day ? day.ToString("O") : Convert.ToString(part.Value, CultureInfo.InvariantCulture))));

    public string Api(string path) => $"/v1/markets/{call.Id}/{path}";

    public string Why(string run, Question question) =>
        Url($"runs/{run}/explanation", ("bus", question.Bus), ("resource", question.Resource), ("period", question.Period));

    /// <summary>With its offset only in the hour that is repeated when the clocks go back.</summary>
    public string Clock(DateTimeOffset instant) => Local(instant, IsRepeated(instant) ? "HH:mm zzz" : "HH:mm");

    /// <summary>With its offset, which tells the two halves of a repeated hour apart.</summary>
    public string Stamp(DateTimeOffset? instant, string none = "") => instant is { } at ? Local(at, "yyyy-MM-dd HH:mm zzz") : none;

    public string Name(Run run) =>
        $"{Figures.MarketOf(run)} {(run.Timeframe == Timeframe.DayAhead ? $"{run.Day:O}" : Clock(run.Start))}";

    /// <summary>The day that was asked for, or else today, unless it has no run and another day has.</summary>
    public async Task<TradingDay> DayAsync(DateOnly? asked)
    {
        var runs = http.RequestServices.GetRequiredService<RunDirectory>();
        async Task<DateOnly> LikeliestAsync() => (await runs.ListAsync(call.Id, Today)).Count > 0 ? Today
            : await runs.ListAsync(call.Id, day: null) is [var next, ..] ? next.Run.Day
            : await http.RequestServices.GetRequiredService<LedgerStore>().DaysAsync(call.Id) is [.., var billed] ? billed
            : Today;
        return Rulebook.Day(RunRoutes.Checked(asked) ?? await LikeliestAsync());
    }

    /// <summary>A page about one trading day, with the means to choose another.</summary>
    /// <param name="choices">More fields that choose what it shows.</param>
    public Frame Show(string section, TradingDay day, Html body, params Html[] choices) => Show(
        section,
        $"{section} of {day.Date.ToString("dddd d MMMM yyyy", CultureInfo.InvariantCulture)}",
        body,
        Forms.Filter([.. choices, Forms.Date("day", "Trading day", day.Date)]),
        day.Date);

    public Frame Show(string section, string title, Html body, Html? aside = null, DateOnly? day = null)
    {
        var tabs = (IsStaff ? StaffSections : ParticipantSections)
            .Select(name => (name, Url(name == "Runs" ? "" : name.ToLowerInvariant(), ("day", day)), name == section));
        var suspended = Html.If(
            register.Suspended, () => Parts.Notice($"<strong>This market is suspended.</strong> No run opens or closes.", Tone.Bad));
        return new Frame($"{title} · {call.Id}", $"""
            <div class="title"><div><p>{call.Id} · {Rulebook.Id} rulebook · {Rulebook.TimeZone} time</p>
            <h1>{title}</h1></div>{aside}</div>{suspended}{body}
            """)
        {
            Navigation = Parts.Tabs("Sections", tabs),
            TimeZone = Rulebook.TimeZone,
        };
    }

    private bool IsRepeated(DateTimeOffset instant)
    {
        TimeSpan Offset(DateTimeOffset at) => register.Rulebooks[0].LocalTime(at).Offset;
        var back = Offset(instant.AddDays(-1)) - Offset(instant.AddDays(1));
        return back > TimeSpan.Zero && Offset(instant - back) != Offset(instant + back);
    }

    private string Local(DateTimeOffset instant, string format) =>
        register.Rulebooks[0].LocalTime(instant).ToString(format, CultureInfo.InvariantCulture);
}
