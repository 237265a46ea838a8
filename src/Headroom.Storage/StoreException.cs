namespace Headroom.Storage;

/// <summary>The store cannot be opened, read or written. A write that ends this way may still have landed, whole.</summary>
public sealed class StoreException(string message) : Exception(message)
{
    /// <summary>The store is working, and refused the statement itself. It would do so again, so this is no outage to wait out.</summary>
    public bool IsPermanent { get; init; }
}
