using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Reads any input that Headroom knows, and recognises it by its content.</summary>
public static partial class InputFile
{
    private const string PypsaAdvice = "PyPSA's files are not read: write the network as a case file, or as a MATPOWER case.";

    private const string OtherFolder =
        "is a folder, but not an RTS-GMLC one: it has no SourceData/gen.csv. Nor is it a New Zealand case export, and no other is read.";

    /// <summary>Reads and validates a file or a folder.</summary>
    /// <exception cref="InputException">It cannot be read, or is not a valid case. Each problem names the path.</exception>
    public static ImportedCase Read(string path, InputOptions? options = null) =>
        !Directory.Exists(path) ? SavedText.Open(path, stream => Read(stream, options))
        : SavedText.Naming(path, () => NewZealandExport.ReadFolder(path) is { } export ? Checked(export) : null) is { } read ? read
        : !RtsFolder.Holds(path) ? throw new InputException(path, IsPypsa(path) ? $"is a PyPSA network. {PypsaAdvice}" : OtherFolder)
        : options?.Day is { } day ? RtsGmlc.DayAhead(path, day)
        : throw new InputException(path, "a folder is read as RTS-GMLC, which needs a day, such as --day 2020-07-15.");

    /// <summary>Reads and validates the content of a file.</summary>
    public static ImportedCase Read(Stream stream, InputOptions? options = null)
    {
        var bytes = SavedText.Bytes(stream);
        if (NewZealandExport.ReadZip(bytes) is { } export)
        {
            return Checked(export);
        }

        if (bytes.AsSpan() is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] or [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..])
        {
            throw new InputException("", $"this is a netCDF or HDF5 file, such as PyPSA writes. {PypsaAdvice}");
        }

        var text = SavedText.Decode(bytes);
        if (text.Span.TrimStart(" \t\r\n"u8)[0] is not ((byte)'{' or (byte)'[' or (byte)'/'))
        {
            return Checked(Script(Encoding.UTF8.GetString(text.Span), options ?? new()));
        }

        var input = Checked(JsonText.Parse(text, Json));
        return SavedText.Doubt(bytes) is { } doubt ? input with { Warnings = [doubt, .. input.Warnings] } : input;
    }

    internal static ImportedCase Checked(ImportedCase input)
    {
        CaseValidation.Check(input.Case);
        return input;
    }

    private static bool IsPypsa(string folder) =>
        File.Exists(Path.Join(folder, "buses.csv"))
        && Array.Exists(["network.csv", "snapshots.csv", "generators.csv", "lines.csv"], name => File.Exists(Path.Join(folder, name)));

    private static ImportedCase Script(string text, InputOptions options) =>
        RawFile.Recognises(text) ? PsseCase.Read(text, options)
        : BusTable().IsMatch(text) ? MatpowerFile.Read(text, options)
        : throw new InputException(
            "", $"this is not a case file, a MATPOWER case, a PSS/E RAW file, or a pglib-uc or UnitCommitment.jl instance. {Clue(text)}");

    private static string Clue(string text)
    {
        var start = text.AsSpan().TrimStart();
        var opening = start[..Math.Min(start.Length, 60)].ToString().Split('\r', '\n')[0];
        return opening.StartsWith(
            "PK\u0003", StringComparison.Ordinal) ? "It is a zip archive or a workbook, and holds no New Zealand case export."
            : opening.StartsWith("MATLAB ", StringComparison.Ordinal)
                ? "It is a binary .mat file: write it out as .m with MATPOWER's savecase."
            : text.Contains("\n{", StringComparison.Ordinal) ? $"JSON must begin with {{, so take out what stands above it: «{opening}»."
            : $"It begins «{opening}».";
    }

    private static ImportedCase Json(JsonElement json)
    {
        bool Has(string name) =>
            json.ValueKind == JsonValueKind.Object
                && json.EnumerateObject().Any(field => name.Equals(field.Name, StringComparison.OrdinalIgnoreCase));

        return Has("format") ? CaseFile(json)
            : Has("thermal_generators") || Has("time_periods") ? PglibUcFile.Read(json)
            : Has("Parameters") ? JlInstance.Read(json)
            : Has("buses") ? CaseFile(json)
            : throw new InputException(
                "format", $"is missing. This JSON is not a '{MarketCase.FormatName}' case, or a pglib-uc or UnitCommitment.jl instance.");
    }

    [GeneratedRegex(@"\bbus\s*=|^\s*function\b", RegexOptions.IgnoreCase)]
    private static partial Regex BusTable();

    private static ImportedCase CaseFile(JsonElement json)
    {
        var market = RecordReader.Read<MarketCase>(json);
        var warnings = new List<string>();
        Requirement OpenEnded(Requirement requirement)
        {
            if (requirement.Shortage is not [.., { UpToMw: { } end } last])
            {
                return requirement;
            }

            warnings.Add($"Requirement {requirement.Id}: the last shortage step is open-ended, so its price also applies beyond {end} MW.");
            return requirement with { Shortage = [.. requirement.Shortage.SkipLast(1), last with { UpToMw = null }] };
        }

        return new ImportedCase(market with { Requirements = [.. market.Requirements.Select(OpenEnded)] }, warnings);
    }
}
