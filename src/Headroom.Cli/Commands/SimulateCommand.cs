using System.CommandLine;
using Headroom.Market;
using Headroom.Server;
using Headroom.Simulation;

namespace Headroom.Cli;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var command =
            new Command("simulate", "Starts the whole platform and has every coordinator in INPUT, or in an example market, trade on it.");
        var flags = new ScenarioFlags(command);
        var output = new OutputFlags(command);
        var data = new Option<string?>("--data")
        {
            Description = "Keeps the store here. Run again on it, the simulation resumes.",
            HelpName = "dir",
        };
        command.Add(data);
        var console = new ConsoleFlags(command);
        command.SetAction(async (parsed, stop) =>
        {
            var (scenario, days, warnings) = flags.Read(parsed);
            var folder = parsed.GetValue(data);
            output.Prepare(parsed);
            var bar = new DayProgress(scenario.Rulebook);
            ISimulation simulation = days == 0 ? new DayAheadSimulation(scenario) : new FullDaySimulation(scenario, days, bar.Report);
            var clock = SimulationClock.Open(folder, folder is null ? "" : scenario.Digest(days), simulation.Start);
            var options = console.Listen(parsed, ServerOptions.Temporary() with { Data = folder });
            await using var server = await SimulationServer.StartAsync(options, clock, days == 0 ? new SolveProgress() : null);

            MarketCase market;
            MarketResult result;
            using (bar)
            {
                (market, result) = await server.PlayAsync(simulation, stop);
            }

            Messages.Warnings(result.Warnings);
            output.Write(parsed, market, result with { Warnings = [.. warnings, .. result.Warnings] }, scenario.FirstDay);
            if (console.Wanted(parsed))
            {
                await ConsoleFlags.WaitAsync(server, market.Resources.Select(resource => resource.Coordinator).FirstOrDefault(), stop);
            }

            return ExitCode.Done;
        });
        return command;
    }
}
