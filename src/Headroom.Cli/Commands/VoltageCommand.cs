using System.CommandLine;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

internal static class VoltageCommand
{
    public static Command Create()
    {
        var command = new Command(
            "voltage", "Finds where voltages leave their limits before and after outages, and how many Mvar each region needs.");
        var input = new InputFlags(command);
        var flags = new VoltageFlags(command);
        var resultFile = new Option<string?>("--result")
        {
            Description = "Studies the dispatch that clear printed with --json, in place of INPUT's own operating point.",
            HelpName = "file",
        };
        var regions = new Option<string[]>("--region") { Description = "Adds a region. Repeat it for more.", HelpName = "name=bus,bus" };
        var powerFactor = Flag.Number(
            "--power-factor", "Holds each unit within the band that gives this at its maximum.", ReactiveBand.LeastPowerFactor, 1);
        var distributedSlack = new Option<bool>("--distributed-slack")
        {
            Description = "Generators share what the schedule lacks, in place of the swing bus.",
        };
        Array.ForEach<Option>([resultFile, regions, powerFactor, distributedSlack], command.Add);
        command.SetAction((parsed, stop) =>
        {
            var path = parsed.GetValue(resultFile);
            if (path is null && flags.Period(parsed) is not null)
            {
                throw new InputException("--period", "needs --result, the dispatch to study.");
            }

            var factor = parsed.GetValue(powerFactor);
            var marketCase = input.Read(parsed, new InputOptions { Ac = true, AcOnly = path is null && factor is null }).Case;
            marketCase = marketCase with { Regions = [.. marketCase.Regions, .. (parsed.GetValue(regions) ?? []).Select(Region)] };
            CaseValidation.Check(new MarketCase { Periods = marketCase.Periods, Buses = marketCase.Buses, Regions = marketCase.Regions });
            var options = flags.Options(parsed) with
            {
                DistributedSlack = parsed.GetValue(distributedSlack),
                Bands = factor is null ? [] : Bands(marketCase, factor.Value),
            };
            var study = path is null
                ? VoltageStudy.Of(marketCase, options, stop)
                : VoltageStudy.OfDispatch(marketCase, ResultJson.ReadFile(path), flags.Period(parsed) ?? 1, options, stop);
            flags.Print(parsed, study);
            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }

    private static Region Region(string text) => text.Split('=', 2) is [var id, var buses]
        ? new Region { Id = id, Buses = buses.Split(',', StringSplitOptions.TrimEntries) }
        : throw new InputException("--region", $"'{text}' must be a name and its buses, such as north=1,2,5.");

    /// <summary>A machine with no real power is a condenser, and keeps its whole range.</summary>
    private static Dictionary<string, ReactiveBand> Bands(MarketCase marketCase, double powerFactor) => (
        from unit in marketCase.Resources
        let capacityMw = Enumerable.Range(0, marketCase.Periods).Max(t => unit.MaxMw[t])
        where capacityMw > 0
        select (unit.Id, ReactiveBand.Of(capacityMw, powerFactor))).ToDictionary();
}
