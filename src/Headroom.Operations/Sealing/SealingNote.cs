namespace Headroom.Operations;

/// <summary>The offer of a resource, or the schedule of a load.</summary>
/// <param name="ReservesOnly">It stands for a resource's reserve offers and self-provision, and not for its energy.</param>
public sealed record SubmissionId(string Id, bool IsLoad = false, bool ReservesOnly = false)
{
    public override string ToString() => IsLoad ? $"the schedule of '{Id}'" : $"the {(ReservesOnly ? "reserves" : "offer")} of '{Id}'";
}

/// <summary>Something that a run did not take as it was sent. Staff are alerted to it, and its owner gets a notice.</summary>
/// <param name="Kind">One of <see cref="AlertKinds"/>.</param>
/// <param name="Coordinator">Null if it concerns staff alone.</param>
public sealed record SealingNote(string Kind, string Subject, string? Coordinator, string Text)
{
    public static SealingNote LeftOut(SubmissionId submission, string coordinator, string why) =>
        new(AlertKinds.SubmissionLeftOut, submission.Id, coordinator, $"The run leaves out {submission}: {why}");

    /// <summary>Whether a submission's bus is in the run's network. If not, it is noted as left out.</summary>
    internal static bool IsOnGrid(List<SealingNote> notes, SubmissionId submission, string owner, string bus, IReadOnlySet<string> buses)
    {
        if (!buses.Contains(bus))
        {
            notes.Add(LeftOut(submission, owner, $"its bus '{bus}' is not in the network that is in effect."));
        }

        return buses.Contains(bus);
    }

    public Alert ToAlert(Run run) => new(Kind, Subject, $"{Text} The first run to which this applied today is {run.Id}.");

    /// <summary>The same note about many runs of a day is sent once for each timeframe.</summary>
    public string NoticeKey(Run run) => $"{Kind}/{run.Day:O}/{run.Timeframe}/{StoredJson.Digest(Text)}";
}
