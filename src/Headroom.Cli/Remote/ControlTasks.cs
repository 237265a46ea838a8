using System.CommandLine;
using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

/// <summary>The control room's tasks: regulation and voltage support.</summary>
internal static class ControlTasks
{
    private const int SamplesInBatch = 5_000;

    public static void AddTo(AdminCommand admin)
    {
        AddSendRegulation(admin);
        AddScores(admin);
        AddStudy(admin);
    }

    private static void AddSendRegulation(AdminCommand admin)
    {
        var path = RegulationFile.Argument();
        var task = new Command("send-regulation", "Sends a file of control signals and responses, of any size.") { path };
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var file = new RegulationFile(parsed.GetRequiredValue(path), (await market.DescribeAsync()).Rulebook.TimeZone);
            var registered = (await market.GetAsync<IReadOnlyList<Registration>>("resources")).Select(unit => unit.Id);
            if (file.Check().Except(registered).FirstOrDefault() is { } unknown)
            {
                throw new InputException(parsed.GetRequiredValue(path), $"unknown resource '{unknown}'.");
            }

            var (taken, repeated, unanswered) = (0L, 0L, 0L);
            foreach (var batch in file.Samples().Chunk(SamplesInBatch))
            {
                var receipt = await market.AddRegulationSamplesAsync(batch);
                taken += receipt.Taken;
                repeated += receipt.Repeated;
                unanswered += receipt.Unanswered;
            }

            Messages.Warnings(file.Warnings);
            Console.WriteLine($"Samples taken: {taken:N0}. Already known: {repeated:N0}. With no possible response: {unanswered:N0}.");
        });
    }

    private static void AddScores(AdminCommand admin)
    {
        var day = Flag.Date("--day", "The trading day.");
        day.Required = true;
        admin.AddForMarket(new("scores", "Lists how well each unit followed the control signal.") { day }, async (parsed, market) =>
        {
            var scores = await market.GetAsync<IReadOnlyList<RegulationScore>>($"regulation-scores?day={parsed.GetValue(day):O}");
            RegulationCommand.Print([.. scores.Select(ScoredHour.Of)]);
            Messages.Warnings(scores.Count == 0 ? [$"no regulation was measured on {parsed.GetValue(day):O}."] : []);
        });
    }

    private static void AddStudy(AdminCommand admin)
    {
        var run = new Argument<string>("RUN") { Description = "The run's id." };
        var withinBands = new Option<bool>("--within-bands") { Description = "Holds each unit within its compulsory band." };
        var task = new Command("voltage", "Studies a run's voltages before and after outages.") { run, withinBands };
        var flags = new VoltageFlags(task);
        admin.AddForMarket(task, async (parsed, market) =>
        {
            var options = flags.Options(parsed);
            var query = FormattableString.Invariant($"period={flags.Period(parsed) ?? 1}&emergencyMarginPu={options.EmergencyMarginPu}")
                + $"&everyOutage={options.EveryOutage}&withinBands={parsed.GetValue(withinBands)}";
            var path = $"runs/{Uri.EscapeDataString(parsed.GetRequiredValue(run))}/voltage?{query}";
            flags.Print(parsed, await market.GetAsync<VoltageStudyResult>(path));
        });
    }
}
