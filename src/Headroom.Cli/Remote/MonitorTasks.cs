using System.CommandLine;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

/// <summary>References, the reliability pass and the market monitor's report.</summary>
internal static class MonitorTasks
{
    public static void AddTo(AdminCommand admin)
    {
        admin.AddForMarket(new("references", "Lists the reference offers."), async (_, market) =>
            new TextTable("References", "Resource", "Energy", "Reserves", "Start ($)", "No-load ($/h)") { TextColumns = 3 }
                .Print([.. await market.GetAsync<Dictionary<string, ReferenceOffer>>("references")], one => Row(one.Key, one.Value)));

        var file = new Argument<string>("FILE") { Description = "JSON that maps each resource to its reference, as a case file has it." };
        var why = AdminCommand.ReasonFlag();
        admin.AddForMarket(new("set-references", "Registers reference offers.") { file, why }, (parsed, market) =>
        {
            var references = SavedText.Open(parsed.GetRequiredValue(file), RecordJson.Read<Dictionary<string, ReferenceOffer>>);
            return market.AddReferencesAsync(references, parsed.GetRequiredValue(why));
        });

        var resource = new Argument<string>("RESOURCE") { Description = "The resource's id." };
        var whyNot = AdminCommand.ReasonFlag();
        admin.AddForMarket(new("withdraw-reference", "Stops testing a resource's offers.") { resource, whyNot }, (parsed, market) =>
            market.DeleteAsync($"references/{Uri.EscapeDataString(parsed.GetRequiredValue(resource))}", parsed.GetRequiredValue(whyNot)));

        var state = new Argument<string>("STATE").AcceptOnlyFromAmong("on", "off");
        admin.AddForMarket(new("reliability", "Turns the day-ahead reliability pass on or off.") { state }, async (parsed, market) =>
            await market.PutSettingsAsync(
                (await market.DescribeAsync()).Settings with { ReliabilityCommitment = parsed.GetValue(state) == "on" }));

        var day = Flag.Date("--day", "The trading day.");
        day.Required = true;
        admin.AddForMarket(new("monitor", "Prints the market monitor's report on a day.") { day }, async (parsed, market) =>
            Print(await market.GetAsync<MonitorReport>($"days/{parsed.GetValue(day):O}/monitor")));
    }

    private static string[] Row(string resource, ReferenceOffer reference) =>
    [
        resource,
        string.Join(", ", reference.Energy.Select(step => $"{step.Price} up to {step.UpToMw}")),
        string.Join(", ", reference.Reserves.Select(one => $"{one.Key} {one.Value.Price}")),
        $"{reference.Commitment?.StartupCost}",
        $"{reference.Commitment?.NoLoadCost}",
    ];

    private static void Print(MonitorReport report)
    {
        Console.WriteLine($"On {report.Day:O}, {report.Mitigated.DistinctBy(one => one.Resource).Count()} resources were mitigated "
            + $"and {report.Limits.SelectMany(limit => limit.Pivotal).DistinctBy(one => one.Coordinator).Count()} suppliers were pivotal.");
        new TextTable("Mitigated", "Market", "Resource", "Coordinator", "First because", "Periods") { TextColumns = 4 }.Print(
            from one in report.Mitigated
            group one.Periods by (one.Timeframe, one.Resource, one.Coordinator) into runs
            let periods = runs.SelectMany(run => run).ToList()
            let key = runs.Key
            select new[] { EnumNames.Of(key.Timeframe), key.Resource, key.Coordinator, periods[0].Reason, $"{periods.Count}" });
        new TextTable("Added by the reliability pass", "Resource", "Coordinator", "Periods") { TextColumns = 3 }.Print(
            report.Added, unit => [unit.Resource, unit.Coordinator, string.Join(", ", unit.Periods)]);
        new TextTable("Binding limits and requirements", "Market", "Limit", "Pivotal suppliers", "Periods") { TextColumns = 3 }.Print(
            report.Limits,
            limit =>
            [
                EnumNames.Of(limit.Timeframe),
                $"{EnumNames.Of(limit.Kind)} {limit.Subject}{(limit.Detail is null ? "" : $" ({limit.Detail})")}",
                string.Join("; ", limit.Pivotal.Select(Describe)),
                $"{limit.Periods}",
            ]);
        new TextTable("Registered but not offered", "Market", "Resource", "Coordinator", "MWh", "Of MWh") { TextColumns = 3 }.Print(
            report.NotOffered,
            one =>
                [EnumNames.Of(one.Timeframe), one.Resource, one.Coordinator, Figure(one.NotOfferedMwh, 0), Figure(one.RegisteredMwh, 0)]);
        new TextTable("Not tested, for want of a reference", "Resource").Print(report.WithoutReference, id => [id]);
    }

    private static string Describe(PivotalSupplier one) => $"{one.Coordinator} in {one.Periods}, by up to {Figure(one.MostMw, 1)} MW"
        + (one.MostVirtualDemandMw > 0 ? $", with up to {Figure(one.MostVirtualDemandMw, 1)} MW of virtual demand" : "");
}
