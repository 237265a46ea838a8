using System.Globalization;
using System.Text.Json;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>
/// Forms that call the HTTP API itself, so that the console has no rules or rights of its own. console.js builds the body: a field's name
/// is its path in the JSON, or in braces a part of the address, and its <c>data-type</c> says how its text is read.
/// </summary>
internal static class Forms
{
    /// <param name="call">A method and an address.</param>
    /// <param name="basis">JSON that the fields are laid over, so that what the form does not show is kept.</param>
    /// <param name="reread">Whether to read the basis again on sending, because others may have changed it.</param>
    public static Html Form(string call, string button, Html[] fields, string basis = "{}", bool reread = false) => $"""
        <form method="post" data-call="{call}" data-basis="{basis}"{Html.If(reread, () => $" data-reread")}>
        <div class="fields">{Html.Each(fields, field => field)}</div>
        <div class="outcome" role="alert"></div><button class="primary">{button}</button>
        </form>
        """;

    /// <summary>A form that stays folded until it is wanted.</summary>
    public static Html Folded(string call, string button, params Html[] fields) =>
        $"""<details class="fold"><summary>{button}</summary>{Form(call, button, fields)}</details>""";

    /// <summary>A form that only chooses what the page shows.</summary>
    public static Html Filter(params Html[] fields) =>
        $"""<form class="filter">{Html.Each(fields, field => field)}<button>Show</button></form>""";

    /// <summary>An id as a part of a field's name, whatever it holds.</summary>
    public static string Key(string id) => $"~{Uri.EscapeDataString(id).Replace(".", "%2E", StringComparison.Ordinal)}";

    public static Html Text(string name, string label, string? value = null, bool required = true) =>
        Input(name, label, "text", "text", value, required);

    /// <summary>For a call that would replace what has the same id, along with all that the form does not show.</summary>
    public static Html NewId(string name, IEnumerable<string> taken) => $"""
        <label><span>Id</span><input name="{name}" data-taken="{JsonSerializer.Serialize(taken)}" autocomplete="off" required></label>
        """;

    public static Html Reason(bool required = true) => Text("reason", "Reason", required: required);

    public static Html Number(string name, string label, string unit, double? value = null, bool required = true) =>
        Input(name, $"{label} ({unit})", "text", "number", value?.ToString(CultureInfo.InvariantCulture), required);

    /// <summary>One figure, or one for each period with spaces between.</summary>
    public static Html Series(string name, string label, string unit, Series? value = null, bool required = false) =>
        Input(name, $"{label} ({unit})", "text", "series", value?.ToString().Trim('[', ']')
            .Replace(",", "", StringComparison.Ordinal), required);

    public static Html Ids(string name, string label) => Input(name, $"{label}, with commas between", "text", "list", null, required: true);

    /// <summary>In the market's time zone, whatever the browser's is.</summary>
    public static Html Instant(string name, string label, bool required = true) =>
        Input(name, $"{label} (market time)", "datetime-local", "instant", null, required);

    public static Html Date(string name, string label, DateOnly? value = null) =>
        Input(name, label, "date", "text", value?.ToString("O"), required: true);

    /// <param name="field">Where a JSON file's content goes in the body. Empty: the file is the body, and this field comes last.</param>
    public static Html File(string field, string label) => Input(field, label, "file", "json", null, required: true);

    /// <summary>A CSV file or a workbook, which is the whole body.</summary>
    public static Html Sheet(string label) => Input("", label, "file", "octet-stream", null, required: true);

    public static Html Hidden(string name, string? value) =>
        Html.If(value is not null, () => $"""<input type="hidden" name="{name}" value="{value}">""");

    /// <param name="none">What leaving it out means. Null: it is required.</param>
    public static Html Choice(string name, string label, IEnumerable<string> ids, string? chosen = null, string? none = null) =>
        Choice(name, label, (none is null ? [] : new[] { ("", none) }).Concat(ids.Select(id => (id, id))), chosen);

    public static Html Choice<T>(string name, string label) where T : struct, Enum =>
        Choice(name, label, Enum.GetValues<T>().Select(member => (EnumNames.Of(member), Figures.Words(member))));

    public static Html Choice(
        string name, string label, IEnumerable<(string Id, string Text)> options, string? chosen = null, string type = "text") => $"""
        <label><span>{label}</span><select name="{name}" data-type="{type}">{Html.Each(options, option =>
            $"""<option value="{option.Id}"{Html.If(option.Id == chosen, () => $" selected")}>{option.Text}</option>""")}</select></label>
        """;

    public static Html YesOrNo(string name, string label) => Choice(name, label, [("true", "Yes"), ("false", "No")], type: "flag");

    /// <summary>Fields that belong on one line.</summary>
    public static Html Group(string name, params Html[] fields) =>
        $"<fieldset><legend>{name}</legend>{Html.Each(fields, field => field)}</fieldset>";

    private static Html Input(string name, string label, string control, string type, string? value, bool required) => $"""
        <label><span>{label}</span><input type="{control}" name="{name}" data-type="{type}" value="{value}"
        autocomplete="off"{Html.If(required, () => $" required")}></label>
        """;
}
