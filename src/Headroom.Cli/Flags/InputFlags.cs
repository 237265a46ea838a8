using System.CommandLine;
using Headroom.Formats;

namespace Headroom.Cli;

/// <summary>A command's INPUT, and the flags that say how to read it.</summary>
internal sealed class InputFlags
{
    private readonly Argument<string?> input;
    private readonly Option<DateOnly?> day = Flag.Date("--day", "The trading day; an RTS-GMLC folder needs one.");
    private readonly Option<DcModel?> dcModel = Flag.Choice<DcModel>(
        "--dc-model", "The DC convention of a .m or .raw file (default: matpower).");

    private readonly Option<bool> ac = new("--ac") { Description = "Keeps the AC data of a .m file, for power flows and loss factors." };
    private readonly bool keepsCase;

    /// <summary>Adds them to a command.</summary>
    public InputFlags(Command command, bool optional = false, string name = "INPUT", bool keepsCase = false)
    {
        this.keepsCase = keepsCase;
        input = new(name)
        {
            Description =
                "A case file, a MATPOWER .m, a PSS/E .raw, a pglib-uc or UnitCommitment.jl JSON (plain or gzip), an RTS-GMLC folder, "
                + "or a New Zealand case export.",
            Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        input.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] flag }])
            {
                result.AddError($"Unrecognized option '{flag}'.");
            }
        });
        command.Add(input);
        command.Add(day);
        command.Add(dcModel);
        if (keepsCase)
        {
            command.Add(ac);
        }
    }

    /// <summary>Null when an optional INPUT is left out.</summary>
    public string? Path(ParseResult parsed) => parsed.GetValue(input);

    public DateOnly? Day(ParseResult parsed) => parsed.GetValue(day);

    /// <summary>Reads and validates INPUT, and prints the reader's warnings.</summary>
    public ImportedCase Read(ParseResult parsed, InputOptions? options = null)
    {
        options ??= new InputOptions { Ac = parsed.GetValue(ac), CostsOptional = keepsCase };
        var imported =
            InputFile.Read(Path(parsed) ?? "", options with { Day = Day(parsed), DcModel = parsed.GetValue(dcModel) ?? default });
        Messages.Warnings(imported.Warnings);
        return imported;
    }
}
