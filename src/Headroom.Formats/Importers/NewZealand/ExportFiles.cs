using System.IO.Compression;
using System.Text;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// The files of a case export, in a zip archive or a folder. They are found by name alone and read into memory, so no path in an archive
/// is ever followed, and all that is read counts against one limit.
/// </summary>
internal sealed class ExportFiles
{
    public const string Control = ".MDBCTRL";

    private const int MostFiles = 10_000;

    /// <summary>The inputs. The solution (.SPDSOLVED) and the run's own security studies (.MSSENS) are not among them.</summary>
    private static readonly string[] Inputs = [Control, ".PERIOD", ".DAILY", ".MSSMKT", ".MSSMOD", ".MSSNET"];

    private readonly Dictionary<string, Func<Stream>> inputs = new(StringComparer.OrdinalIgnoreCase);
    private int bytesLeft = FileLimits.Bytes;

    private ExportFiles(IEnumerable<(string Name, Func<Stream> Open)> files)
    {
        foreach (var (index, (name, open)) in files.Index())
        {
            if (index == MostFiles)
            {
                throw new InputException("", $"it holds more than {MostFiles} files, which no case export does.");
            }

            HasSecurityStudies |= name.EndsWith(".MSSENS", StringComparison.OrdinalIgnoreCase);
            if (Inputs.Any(extension => Is(name, extension)) && !inputs.TryAdd(name, open))
            {
                throw new InputException(name, "is there twice. Keep one case export in a zip or a folder.");
            }
        }

        string[] controls = [.. inputs.Keys.Where(name => Is(name, Control))];
        Stem = controls is [var only] ? only[..^Control.Length]
            : throw new InputException("", $"it holds {controls.Length} {Control} files. Keep one case export in a zip or a folder.");
    }

    public bool HasSecurityStudies { get; }

    /// <summary>What the names of the case's undated files begin with.</summary>
    private string Stem { get; }

    /// <summary>The files that hold for every interval.</summary>
    public IEnumerable<string> Undated => Inputs.Select(extension => Stem + extension);

    /// <summary>Null if the folder holds no case export.</summary>
    public static ExportFiles? InFolder(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1, AttributesToSkip = 0 };
        string[] paths = [.. Directory.EnumerateFiles(folder, "*", options).Take(MostFiles + 1)];
        return !paths.Any(path => Is(Path.GetFileName(path), Control)) ? null
            : new ExportFiles(paths.Select(path => (Path.GetFileName(path), (Func<Stream>)(() => File.OpenRead(path)))));
    }

    /// <summary>Null if the archive holds no case export. It must stay open while they are read.</summary>
    public static ExportFiles? In(ZipArchive archive)
    {
        static string NameOf(ZipArchiveEntry entry) => entry.FullName[(entry.FullName.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        return !archive.Entries.Any(entry => Is(NameOf(entry), Control)) ? null
            : new ExportFiles(archive.Entries.Select(entry => (NameOf(entry), (Func<Stream>)(() => Checked(entry)))));
    }

    public string Read(string name)
    {
        using var stream = inputs.TryGetValue(name, out var open) ? open() : throw new InputException(name, "is missing from the export.");
        return SavedText.Naming(name, () =>
        {
            var bytes = SavedText.Bytes(stream);
            bytesLeft -= bytes.Count;
            return bytesLeft >= 0 ? Encoding.UTF8.GetString(SavedText.Decode(bytes).Span)
                : throw new InputException("", $"the export is too large: the limit is {FileLimits.Bytes >> 20} MiB of inputs, unpacked.");
        });
    }

    /// <summary>macOS adds a twin of each file to an archive, whose name begins "._".</summary>
    private static bool Is(string name, string extension) =>
        name.EndsWith(extension, StringComparison.OrdinalIgnoreCase) && !name.StartsWith("._", StringComparison.Ordinal);

    /// <summary>An entry unpacks to no more than the length that it states, so a small archive that would fill memory costs none.</summary>
    private static Stream Checked(ZipArchiveEntry entry) => entry switch
    {
        { IsEncrypted: true } => throw new InputException(entry.Name, "is encrypted. Unpack the export, and give its folder."),
        { Length: > FileLimits.Bytes } => throw new InputException(entry.Name, $"unpacks to more than {FileLimits.Bytes >> 20} MiB."),
        _ => entry.Open(),
    };
}
