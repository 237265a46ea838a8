using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Headroom.Operations;

[JsonConverter(typeof(JsonStringEnumConverter<EntryKind>))]
public enum EntryKind
{
    /// <summary>Sets the credit that the coordinator has without collateral.</summary>
    [JsonStringEnumMemberName("limit")]
    Limit,

    /// <summary>The coordinator has posted collateral or, with a negative amount, been given some back.</summary>
    [JsonStringEnumMemberName("collateral")]
    Collateral,

    /// <summary>The coordinator has paid or, with a negative amount, been paid.</summary>
    [JsonStringEnumMemberName("payment")]
    Payment,

    [JsonStringEnumMemberName("suspension")]
    Suspension,

    [JsonStringEnumMemberName("reinstatement")]
    Reinstatement,

    /// <summary>A debt is met from the coordinator's collateral, and the rest is shared among the others.</summary>
    [JsonStringEnumMemberName("default")]
    Default,

    /// <summary>The coordinator is paid an amount or, if that is negative, charged it.</summary>
    [JsonStringEnumMemberName("adjustment")]
    Adjustment,

    /// <summary>The coordinator objects to a line of a statement.</summary>
    [JsonStringEnumMemberName("dispute")]
    Dispute,

    /// <summary>Closes a dispute. With an amount, it is also an adjustment.</summary>
    [JsonStringEnumMemberName("answer")]
    Answer,

    /// <summary>Undoes an earlier entry.</summary>
    [JsonStringEnumMemberName("reversal")]
    Reversal,
}

/// <summary>Something to be entered in a coordinator's account. Sent again under the same id, it changes nothing.</summary>
public sealed record AccountEntry
{
    public required string Id { get; init; }

    public required EntryKind Kind { get; init; }

    [Description("Why. Every coordinator whose account the entry moves can read it.")]
    public required string Reason { get; init; }

    [Description("Dollars, to the cent.")]
    public decimal? Amount { get; init; }

    [Description("The trading day whose statement takes an adjustment or a default (default: today), or whose line is disputed.")]
    public DateOnly? Day { get; init; }

    [Description("The coordinator that bears an adjustment (default: all the others, in shares).")]
    public string? Counterparty { get; init; }

    [Description("The id of the entry that is reversed, or of the dispute that is answered.")]
    public string? Target { get; init; }

    [Description("The version of the statement that is disputed.")]
    public int? Version { get; init; }

    [Description("The disputed line's place in that version, counted from 1.")]
    public int? Line { get; init; }
}

/// <summary>An entry as the market's book of accounts keeps it. It never changes.</summary>
/// <param name="Number">Its place in the book, counted from 1.</param>
/// <param name="Day">The trading day to which its lines belong.</param>
/// <param name="Lines">They sum to exactly 0.</param>
public sealed record BookedEntry(
    int Number, DateTimeOffset At, string Coordinator, AccountEntry Entry, DateOnly Day, IReadOnlyList<LedgerLine> Lines)
{
    /// <summary>The member of staff who made it. Coordinators are not told.</summary>
    public string? By { get; init; }

    /// <summary>The dollars that were shared among the other coordinators, if any were.</summary>
    public decimal? Shared { get; init; }

    /// <summary>The gross charges of all who took a share.</summary>
    public decimal? Basis { get; init; }

    /// <summary>The line to which a dispute objects.</summary>
    public LedgerLine? Disputed { get; init; }

    /// <summary>What its lines on statements have for a subject.</summary>
    internal static string SubjectOf(int number) => $"entry-{number}";

    /// <summary>What it adds to its day's books, and so to invoices. Null if that is nothing, or they have it already.</summary>
    public Posting? ToPosting(IReadOnlyList<Posting> earlier)
    {
        var billed = Lines.Where(line => EntryCharges.Billed.Contains(line.Charge)).ToList();
        var posted = earlier.Any(posting => Postings.IsEntry(posting) && posting.Lines[0].Subject == SubjectOf(Number));
        return billed.Count == 0 || posted ? null : new Posting(Day, earlier.Count + 1, $"Entry {Number}: {Entry.Reason}", billed);
    }

    /// <summary>With a coordinator's own lines alone, and no other's name. Null if it does not concern that coordinator.</summary>
    public BookedEntry? SeenBy(string coordinator)
    {
        var own = Lines.Where(line => line.Party == new Party(coordinator)).ToList();
        var seen = this with { Lines = own, By = null };
        return Coordinator == coordinator ? seen with { Entry = Entry with { Counterparty = null } }
            : own.Count == 0 ? null
            : seen with { Coordinator = "", Entry = new() { Id = "", Kind = Entry.Kind, Reason = Entry.Reason } };
    }
}

internal static class EntryCharges
{
    public const string Payment = "payment";
    public const string Collateral = "collateral";

    /// <summary>The other side of every payment and of all collateral.</summary>
    public static Party Bank { get; } = Party.Account("bank");

    /// <summary>Those that reach statements and invoices. Payments and collateral only meet what those bill.</summary>
    public static IReadOnlySet<string> Billed { get; } = new HashSet<string> { Charges.Adjustment, Charges.Default, Charges.DefaultShare };
}
