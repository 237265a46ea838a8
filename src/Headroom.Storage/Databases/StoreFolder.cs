namespace Headroom.Storage;

internal static class StoreFolder
{
    /// <summary>
    /// Creates the folder for its owner's eyes only, and keeps other processes out until the stream is closed. The operating system
    /// drops the lock when the process dies, so a crash leaves nothing to clean up.
    /// </summary>
    public static FileStream Claim(string folder)
    {
        var file = Path.Combine(folder, "headroom.lock");
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

            // Nothing is written. But NFS locks a file for one process only if it is open for writing, and .NET hides that failure.
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(file))
        {
            throw new StoreException($"Another process is using the store in {folder}. Stop it, or choose another folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new StoreException($"'{folder}' cannot hold a store: {error.Message}");
        }
    }
}
