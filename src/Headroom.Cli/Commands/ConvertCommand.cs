using System.CommandLine;
using Headroom.Formats;

namespace Headroom.Cli;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var command = new Command("convert", "Prints INPUT as a case file.");
        var input = new InputFlags(command, keepsCase: true);
        command.SetAction(parsed =>
        {
            var market = input.Read(parsed).Case;
            using var output = Console.OpenStandardOutput();
            CaseJson.Write(market, output);
            return ExitCode.Done;
        });
        return command;
    }
}
