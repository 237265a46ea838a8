using System.CommandLine;
using Headroom.Clearing;
using Headroom.Formats;

namespace Headroom.Cli;

/// <summary>What a voltage study takes and prints, whether of a file or of a running market's run.</summary>
internal sealed class VoltageFlags
{
    private readonly Option<bool> everyOutage = new("--n-1") { Description = "Adds the loss of each single branch and unit." };

    private readonly Option<double?> margin =
        Flag.Number("--emergency-margin", "Per unit by which limits widen after an outage (default: 0).", 0, 0.5);

    private readonly Option<int?> period = Flag.Whole("--period", "Of the dispatch, counted from 1 (default: 1).", 1, int.MaxValue);
    private readonly Option<bool> json = new("--json") { Description = "Prints the study as JSON, alone on standard output." };

    /// <summary>Adds them to a command.</summary>
    public VoltageFlags(Command command) => Array.ForEach<Option>([everyOutage, margin, period, json], command.Add);

    public int? Period(ParseResult parsed) => parsed.GetValue(period);

    public VoltageStudyOptions Options(ParseResult parsed) =>
        new() { EveryOutage = parsed.GetValue(everyOutage), EmergencyMarginPu = parsed.GetValue(margin) ?? 0 };

    public void Print(ParseResult parsed, VoltageStudyResult study)
    {
        Messages.Warnings(study.Warnings);
        if (parsed.GetValue(json))
        {
            using var output = Console.OpenStandardOutput();
            RecordWriter.Write(study, output);
        }
        else
        {
            VoltageTables.Print(study);
        }
    }
}
