using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>The flags that say where a result goes.</summary>
internal sealed class OutputFlags
{
    private readonly Option<bool> json = new("--json") { Description = "Prints the result as JSON, alone on standard output." };
    private readonly Option<string?> folder = new("--out") { HelpName = "dir" };
    private readonly Option<bool> oasis = new("--oasis") { Description = "With --out, also writes prices in the CAISO OASIS layouts." };

    /// <summary>Adds them to a command.</summary>
    public OutputFlags(Command command, string writes = "Writes prices, awards, flows and statements as CSV.")
    {
        folder.Description = writes;
        command.Add(json);
        command.Add(folder);
        command.Add(oasis);
        oasis.Validators.Add(result =>
        {
            if (!result.Implicit && result.GetResult(folder) is null)
            {
                result.AddError("--oasis needs --out, the folder to write to.");
            }
        });
    }

    public bool Json(ParseResult parsed) => parsed.GetValue(json);

    public string? Folder(ParseResult parsed) => parsed.GetValue(folder);

    /// <summary>Makes the output folder, so that a bad one is refused before a long solve and not after it.</summary>
    public void Prepare(ParseResult parsed)
    {
        // An RTS-GMLC folder has a reserves.csv of its own beside its gen.csv.
        var input = parsed.GetValue<string?>("INPUT");
        var table = Directory.Exists(input) ? "gen.csv" : Path.GetFileName(input);
        if (parsed.GetValue(folder) is { } place && Path.GetExtension(table) == ".csv" && UserFile.IsPartOf(Path.Join(place, table), input))
        {
            throw new InputException("--out", $"'{place}' holds the input, which could be overwritten.");
        }

        try
        {
            _ = parsed.GetValue(folder) is { } path ? Directory.CreateDirectory(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException("--out", $"'{parsed.GetValue(folder)}' cannot be made a folder. {error.Message}");
        }
    }

    /// <summary>Prints JSON or tables, and writes any files that were asked for.</summary>
    /// <param name="day">Dates the OASIS files; null is today.</param>
    public void Write(ParseResult parsed, MarketCase market, MarketResult result, DateOnly? day = null)
    {
        if (Json(parsed))
        {
            using var output = Console.OpenStandardOutput();
            ResultJson.Write(result, output);
        }
        else
        {
            ResultTables.Print(market, result);
        }

        if (parsed.GetValue(folder) is { } path)
        {
            Prepare(parsed);
            ResultCsv.Write(path, market, result);
            WriteOasis(parsed, market, result, day ?? DateOnly.FromDateTime(DateTime.Now));
        }
    }

    /// <summary>Only if the flags ask for it.</summary>
    public void WriteOasis(ParseResult parsed, MarketCase market, MarketResult result, DateOnly day)
    {
        if (parsed.GetValue(oasis))
        {
            OasisCsv.Write(Folder(parsed)!, market, result, day);
        }
    }
}
