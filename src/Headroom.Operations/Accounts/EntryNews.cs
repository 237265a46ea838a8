namespace Headroom.Operations;

/// <summary>Who is told of an entry. Those who only bear a share of it hear through their statements.</summary>
public static class EntryNews
{
    public static Notice ToNotice(this BookedEntry booked)
    {
        var entry = booked.Entry;
        var kind = entry.Kind.ToString().ToLowerInvariant();
        var amount = entry.Amount is { } dollars ? $" of {Money.Text(dollars)}" : "";
        var target = entry.Target is { } id ? $" for '{id}'" : "";
        return new Notice($"Entry {booked.Number} in your account: {kind}{amount}{target}. {entry.Reason}");
    }

    /// <summary>Null unless it waits for staff.</summary>
    public static Alert? ToAlert(this BookedEntry booked) => booked.Entry.Kind == EntryKind.Dispute
        ? new Alert(AlertKinds.Dispute, booked.Coordinator, $"'{booked.Coordinator}' disputes its statement for {booked.Day:O}. Answer it.")
        : null;
}
