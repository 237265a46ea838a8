using System.Text.Json;

namespace Headroom.Simulation;

/// <summary>Where a backtest puts each day once it is billed, so that memory stays flat and a backtest that was killed can go on.</summary>
public sealed class BacktestFolder : IDisposable
{
    private const string MarkName = "backtest.id";

    private readonly FileStream mark;
    private readonly bool isKept;

    private BacktestFolder(string path, FileStream mark, bool isKept) => (Path, this.mark, this.isKept) = (path, mark, isKept);

    public string Path { get; }

    /// <summary>Whether it outlives this process, and so is worth a checkpoint.</summary>
    public bool IsKept => isKept;

    /// <param name="path">Null is a temporary folder.</param>
    /// <param name="digest">Of all that is to be played, which a kept folder must match.</param>
    public static BacktestFolder Open(string? path, string digest)
    {
        FileStream? mark = null;
        try
        {
            var folder = path is null ? Directory.CreateTempSubdirectory("headroom-backtest-") : Directory.CreateDirectory(path);
            var markPath = System.IO.Path.Join(folder.FullName, MarkName);
            if (!File.Exists(markPath) && folder.EnumerateFileSystemInfos().Any())
            {
                throw new InputException("--data", $"'{path}' holds files that no backtest made. Choose an empty folder.");
            }

            // Held open alone, so that two backtests cannot share the folder.
            mark = new FileStream(markPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            if (mark.Length == 0)
            {
                mark.Write(StoredJson.Write(digest));
                mark.Flush(flushToDisk: true);
            }
            else if (JsonSerializer.Deserialize<string>(mark) != digest)
            {
                throw new InputException(
                    "--data", $"'{path}' holds a backtest of other input or flags, or by another version. Use those, or another folder.");
            }

            var opened = new BacktestFolder(folder.FullName, mark, isKept: path is not null);
            mark = null;
            return opened;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or JsonException)
        {
            throw new InputException("--data", $"'{path}' cannot be used. {error.Message}");
        }
        finally
        {
            mark?.Dispose();
        }
    }

    /// <summary>Writes a file under another name, and gives it its own only once it is whole and on the disk.</summary>
    public static async Task ReplaceAsync(string file, Func<Stream, Task> write)
    {
        var draft = $"{file}.partial";
        await using (var stream = File.Create(draft))
        {
            await write(stream);
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, file, overwrite: true);
    }

    public static Task ReplaceAsync(string file, byte[] content) => ReplaceAsync(file, stream => stream.WriteAsync(content).AsTask());

    public void Dispose()
    {
        mark.Dispose();
        if (!isKept)
        {
            Directory.Delete(Path, recursive: true);
        }
    }
}
