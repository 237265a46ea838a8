namespace Headroom.Operations;

/// <summary>A client's name for a request, with a digest of what it asked.</summary>
public sealed record ClientRequest(string Id, string Fingerprint)
{
    private const int LongestId = 128;

    public static ClientRequest Of<T>(string id, T content) => id.Length is > 0 and <= LongestId
        ? new ClientRequest(id, StoredJson.Fingerprint(content))
        : throw new InputException("requestId", $"has {id.Length} characters. Choose an id of 1 to {LongestId}, such as a UUID.");

    public RefusalException Reused() => new(Refusal.Conflict, $"Request id '{Id}' was already used for other content. Choose a new one.");
}

/// <summary>Proof that a change is stored.</summary>
public sealed record Receipt(long Revision, DateTimeOffset At);
