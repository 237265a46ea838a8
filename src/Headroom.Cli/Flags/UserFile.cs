using System.Security.Cryptography;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>A file that a flag or an argument names. One that cannot be read or written is bad usage.</summary>
internal static class UserFile
{
    private const int MostBytes = 64 << 20;

    public static byte[] Read(string path) => Naming(path, "read", () =>
    {
        // Counted as it is read, since a pipe has no length.
        using var file = File.OpenRead(path);
        using var content = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            content.Write(
                buffer, 0,
                content.Length + count <= MostBytes ? count : throw new IOException($"It is larger than {MostBytes >> 20} MiB."));
        }

        return content.ToArray();
    });

    public static Stream Create(string path) => Naming(path, "written", () => File.Create(path));

    public static void Write(string path, byte[] content)
    {
        using var file = Create(path);
        file.Write(content);
    }

    /// <summary>The SHA-256 of a file, or of each table and JSON file in a folder.</summary>
    public static IReadOnlyList<string> Digest(string path) => Naming<IReadOnlyList<string>>(path, "read", () =>
    {
        var files = Directory.Exists(path)
            ? Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories)
                .Where(file => Path.GetExtension(file) is ".csv" or ".json" or ".gz")
            : [path];
        return [.. files.Order(StringComparer.Ordinal).Select(file =>
        {
            using var content = File.OpenRead(file);
            return Convert.ToHexString(SHA256.HashData(content));
        })];
    });

    /// <summary>Whether a file is the input, by any path or symbolic link, or lies in an input folder and is no earlier picture.</summary>
    public static bool IsPartOf(string path, string? input)
    {
        if (input is null || !File.Exists(path))
        {
            return false;
        }

        var file = Resolved(path);
        var source = Resolved(input);
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return file.Equals(source, comparison)
            || (file.StartsWith(source + Path.DirectorySeparatorChar, comparison) && Path.GetExtension(file) is not (".html" or ".svg"));
    }

    private static string Resolved(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var entry = new FileInfo(Path.Join(Resolved(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : Resolved(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static T Naming<T>(string path, string verb, Func<T> act)
    {
        try
        {
            return act();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, $"cannot be {verb}. {error.Message}");
        }
    }
}
