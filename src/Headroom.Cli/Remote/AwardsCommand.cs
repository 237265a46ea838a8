using System.CommandLine;
using Headroom.Client;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

internal static class AwardsCommand
{
    public static Command Create()
    {
        var run =
            new Option<string?>("--run") { Description = "A run's id (default: the latest day-ahead run with awards).", HelpName = "id" };
        var output = new Option<string?>("--out") { Description = "Also writes them as CSV.", HelpName = "file" };
        var json = ParticipantCommand.JsonFlag();
        var command = new Command("awards", "Fetches what a coordinator's resources won in a run.") { run, output, json };
        return command.Calling(async (parsed, client, stop) =>
        {
            var awards = await FindAsync(client, parsed.GetValue(run), stop);
            var corrected = await CorrectAsync(client, awards, stop);
            string Mark(Row row) => corrected.Contains((row.Resource, row.Period, row.Product)) ? " (corrected)" : "";
            if (parsed.GetValue(json))
            {
                ParticipantCommand.PrintJson(awards);
            }
            else
            {
                new TextTable($"Awards in {awards.Run.RunId}", "Resource", "Product", "Period", "MW", "Price $") { TextColumns = 2 }.Print(
                    [.. Rows(awards).Where(row => row.Product == "energy" || row.Mw != 0)],
                    row => [row.Resource, row.Product, $"{row.Period}", Figure(row.Mw), Figure(row.Price) + Mark(row)]);
            }

            Messages.Warnings(
                corrected.Select(one => $"{one.Resource}, period {one.Period}: staff have corrected the price of {one.Product}."));
            Messages.Warnings(awards.Resources.SelectMany(resource => resource.SelfProvisionCuts.Select(cut =>
                $"{resource.ResourceId}, period {cut.Period}: {cut.Mw} MW of self-provided {cut.ProductId} was cut. {cut.Reason}")));
            if (parsed.GetValue(output) is { } path)
            {
                using var file = UserFile.Create(path);
                var headings = "resource,period,product,online,mw,selfProvidedMw,price,congestionPrice".Split(',');
                CsvFile.Write(file, headings, Rows(awards).Select(object?[] (row) =>
                [
                    row.Resource, row.Period, row.Product, row.Online, row.Mw,
                    row.Reserve?.SelfProvidedMw, row.Price, row.Reserve?.CongestionPrice,
                ]));
            }
        });
    }

    /// <summary>Reads the feed backwards in growing stretches, since it may hold years and the run is usually recent.</summary>
    private static async Task<V1.RunAwards> FindAsync(HeadroomClient client, string? run, CancellationToken stop)
    {
        V1.RunAwards? found = null;
        var end = (await client.Feed.GetLastSequenceAsync(new(), cancellationToken: stop)).Sequence;
        for (var count = 16; end > 0; (end, count) = (end - count, Math.Min(2 * count, 1024)))
        {
            count = (int)Math.Min(count, end);
            foreach (var part in await client.FollowAsync(end - count, stop).Take(count).Select(AwardsIn).Reverse().ToListAsync(stop))
            {
                // A large portfolio comes in several events, one after the other.
                if (found is not null && part?.Run.RunId != found.Run.RunId)
                {
                    return found;
                }

                if (part is not null && (run is null ? part.Run.Timeframe == V1.Timeframe.DayAhead : part.Run.RunId == run))
                {
                    part.Resources.AddRange(found?.Resources ?? []);
                    found = part;
                }
            }
        }

        return found
            ?? throw new RefusalException(Refusal.NotFound, $"You have no awards in {run ?? "a day-ahead run"} yet. See 'headroom runs'.");
    }

    /// <summary>The feed keeps awards as they were sent. This puts in the prices that staff have corrected since, and names them.</summary>
    private static async Task<HashSet<(string Resource, int Period, string Product)>> CorrectAsync(
        HeadroomClient client, V1.RunAwards awards, CancellationToken stop)
    {
        var corrected = new HashSet<(string, int, string)>();
        foreach (var fix in (await client.Market.ListAwardCorrectionsAsync(new() { RunId = awards.Run.RunId }, cancellationToken: stop))
            .Corrections)
        {
            var period = awards.Resources.FirstOrDefault(one => one.ResourceId == fix.ResourceId)?.Periods.ElementAtOrDefault(
                fix.Period - 1);
            if (period is not null && fix.ProductId.Length == 0)
            {
                period.Lmp = fix.Price;
                period.LmpCorrected = true;
                corrected.Add((fix.ResourceId, fix.Period, "energy"));
            }
            else if (period?.Reserves.GetValueOrDefault(fix.ProductId) is { } reserve)
            {
                reserve.Price = fix.Price;
                reserve.PriceCorrected = true;
                corrected.Add((fix.ResourceId, fix.Period, fix.ProductId));
            }
        }

        return corrected;
    }

    /// <summary>A real-time dispatch is an award for one period.</summary>
    private static V1.RunAwards? AwardsIn(V1.SubscribeResponse item) => item.Dispatch is not { } dispatch ? item.Awards : new()
    {
        Run = dispatch.Run,
        Fallback = dispatch.Fallback,
        Resources =
        {
            dispatch.Instructions.Select(each => new V1.ResourceAward
            {
                ResourceId = each.ResourceId,
                Periods = { each.Target },
                SelfProvisionCuts = { each.SelfProvisionCuts },
            }),
        },
    };

    private static IEnumerable<Row> Rows(V1.RunAwards awards) =>
        from resource in awards.Resources
        from period in resource.Periods.Index()
        let energy =
            new Row(resource.ResourceId, period.Index + 1, "energy", period.Item.Online, period.Item.EnergyMw, period.Item.Lmp, null)
        from row in period.Item.Reserves
            .Select(held => energy with { Product = held.Key, Mw = held.Value.Mw, Price = held.Value.Price, Reserve = held.Value })
            .Prepend(energy)
        select row;

    private sealed record Row(string Resource, int Period, string Product, bool Online, double Mw, double Price, V1.ReserveAward? Reserve);
}
