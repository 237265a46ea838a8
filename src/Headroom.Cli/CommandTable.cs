using System.CommandLine;

namespace Headroom.Cli;

internal static class CommandTable
{
    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("simulate", SimulateCommand.Create),
        ("backtest", BacktestCommand.Create),
        ("clear", ClearCommand.Create),
        ("convert", ConvertCommand.Create),
        ("compare", CompareCommand.Create),
        ("verify", VerifyCommand.Create),
        ("explain", ExplainCommand.Create),
        ("study", StudyCommand.Create),
        ("rights", RightsCommand.Create),
        ("powerflow", PowerFlowCommand.Create),
        ("voltage", VoltageCommand.Create),
        ("causation", CausationCommand.Create),
        ("regulation", RegulationCommand.Create),
        ("schema", SchemaCommand.Create),
        ("serve", ServeCommand.Create),
        ("backup", BackupCommand.Create),
        ("restore", RestoreCommand.Create),
        ("admin", AdminCommand.Create),
        ("runs", RunsCommand.Create),
        ("bid", BidCommand.Create),
        ("awards", AwardsCommand.Create),
        ("statement", StatementCommand.Create),
        ("credit", CreditCommands.Credit),
        ("dispute", CreditCommands.Dispute),
    ];

    /// <summary>Making a command loads the assemblies behind it, so if the first word names one, only that one is made.</summary>
    public static RootCommand Root(string? firstWord = null)
    {
        var root = new RootCommand("Runs, clears, audits and explains a wholesale electricity market.");
        foreach (var (_, create) in Array.FindAll(Commands, command => command.Name == firstWord) is [_] named ? named : Commands)
        {
            root.Add(create());
        }

        return root;
    }
}
