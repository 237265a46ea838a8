using Headroom.Storage;

namespace Headroom.Grains;

internal static class Failures
{
    /// <summary>The store's refusal of a statement, however it has been wrapped. Null for anything that waiting might mend.</summary>
    public static StoreException? PermanentStoreFailure(this Exception error) =>
        error is StoreException { IsPermanent: true } refusal ? refusal : error.InnerException?.PermanentStoreFailure();
}
