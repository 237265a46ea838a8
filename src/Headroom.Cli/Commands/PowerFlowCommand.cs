using System.CommandLine;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

internal static class PowerFlowCommand
{
    public static Command Create()
    {
        var command = new Command("powerflow", "Solves the AC power flow of INPUT as it stands, or checks a cleared dispatch with it.");
        var input = new InputFlags(command);
        var reactiveLimits = new Option<bool>("--reactive-limits") { Description = "Holds generators within their reactive limits." };
        var distributedSlack = new Option<bool>("--distributed-slack")
        {
            Description = "Generators share what the schedule lacks, in place of the swing bus.",
        };
        var resultFile = new Option<string?>("--result")
        {
            Description = "Checks what clear printed with --json for voltages and MVA limits.",
            HelpName = "file",
        };
        var period = Flag.Whole("--period", "With --result, the period to check, counted from 1 (default: all).", 1, int.MaxValue);
        var json = new Option<bool>("--json") { Description = "Prints the power flow as JSON, alone on standard output." };
        foreach (var flag in new Option[] { reactiveLimits, distributedSlack, resultFile, period, json })
        {
            command.Add(flag);
        }

        command.SetAction((parsed, stop) =>
        {
            var path = parsed.GetValue(resultFile);
            if (path is null && parsed.GetValue(period) is not null)
            {
                throw new InputException("--period", "needs --result, the dispatch to check.");
            }

            var options = new PowerFlowOptions
            {
                ReactiveLimits = parsed.GetValue(reactiveLimits),
                DistributedSlack = parsed.GetValue(distributedSlack),
            };
            var (marketCase, warnings) = input.Read(parsed, new InputOptions { Ac = true, AcOnly = path is null });
            if (path is null)
            {
                var flow = AcPowerFlow.Solve(marketCase, options, stop);
                return Task.FromResult(Report(flow, warnings, parsed.GetValue(json)));
            }

            var result = ResultJson.ReadFile(path);
            var periods = parsed.GetValue(period) is { } asked ? [asked] : Enumerable.Range(1, marketCase.Periods);
            var flows = periods.Select(each => AcPowerFlow.Check(marketCase, result, each, options, stop));
            return Task.FromResult(Report([.. flows], parsed.GetValue(json)));
        });
        return command;
    }

    private static int Report(PowerFlowResult flow, IReadOnlyList<string> readerWarnings, bool json)
    {
        Messages.Warnings(flow.Warnings);
        if (json)
        {
            Write(flow with { Warnings = [.. readerWarnings, .. flow.Warnings] });
        }
        else
        {
            PowerFlowTables.Print(flow);
        }

        Messages.Errors(flow.Failure is { } failure ? [failure.Message] : []);
        return flow.Converged ? ExitCode.Done : ExitCode.Failed;
    }

    private static int Report(List<PowerFlowResult> flows, bool json)
    {
        var passed = flows.TrueForAll(flow => flow.Converged && flow.Violations.Count == 0);
        Messages.Warnings(flows.SelectMany(flow => flow.Warnings).Distinct());
        if (json)
        {
            Write(new DispatchCheck(passed, flows));
        }
        else
        {
            PowerFlowTables.Print(flows);
        }

        Messages.Errors(flows.Where(flow => !flow.Converged).Select(flow => $"period {flow.Period}: {flow.Failure!.Message}"));
        return passed ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Write(object record)
    {
        using var output = Console.OpenStandardOutput();
        RecordWriter.Write(record, output);
    }

    private sealed record DispatchCheck(bool Passed, IReadOnlyList<PowerFlowResult> Periods);
}
