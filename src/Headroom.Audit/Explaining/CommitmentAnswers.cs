using Headroom.Audit.Network;
using Headroom.Audit.Resources;

namespace Headroom.Audit.Explaining;

/// <summary>Why a unit is online or offline: what holds it so, or else what a run earns at the market's prices.</summary>
internal static class CommitmentAnswers
{
    public static Answer For(ExplanationContext context, ResourceSchedule schedule)
    {
        var t = context.T;
        var online = schedule.Online(context.T);
        var question = $"Why was {schedule.Id} {(online ? "" : "not ")}committed in period {t + 1}?";
        var (text, terms) = CommitmentRules.Held(schedule.Resource, t) is var (_, reason) ? ($"Because {reason}.", [])
            : online ? Online(context, schedule)
            : Offline(context, schedule);
        return new Answer(question, text, terms);
    }

    private static (string, Term[]) Online(ExplanationContext context, ResourceSchedule schedule)
    {
        var t = context.T;
        var unit = schedule.Resource.Commitment!;
        if (schedule.Holdings.FirstOrDefault(holding => holding.Awards[t].SelfProvidedMw > 0 && !holding.CanBeOffline) is { } own)
        {
            return ($"It self-provides {own.Product.Id}, which it cannot hold offline.", []);
        }

        var run = Stretch(context, schedule.Online);
        double Revenue(int s) =>
            NetInjections.Sign(schedule.Resource) * schedule.Awards[s].EnergyMw * context.Result.Periods[s].PriceAt(schedule.Resource.Bus)
                .Lmp
            + schedule.Holdings.Sum(each => each.SoldMw(s) * each.Awards[s].Price - each.Awards[s].Mw * each.Awards[s].CongestionPrice);
        Term[] terms =
        [
            new(run.Sum(Revenue) * context.Hours, $"from energy and reserves in {Periods(run)}"),
            new(-run.Sum(schedule.CostPerHour) * context.Hours, "at its offers and no-load cost"),
            .. new[] { new Term(schedule.Starts(run[0]) ? -schedule.StartupCost(run[0]) : 0, "to start") }.Mentionable(),
        ];
        var profit = terms.Sum(term => term.Dollars);
        var bound = CommitmentRules.BoundByMinimumTimes(context.Case, schedule)[t] == true
            ? $"It is within its minimum up time of {Words.Figure(unit.MinUpHours)} h. "
            : "";
        return (bound + (profit >= 0
            ? $"Its run earns {Words.Dollars(profit)} more than it costs."
            : $"Its run earns {Words.Dollars(-profit)} less than it costs, but the search found no cheaper schedule without it. "
                + "Marginal prices leave out start-up and no-load costs, which is what make-whole payments are for."), terms);
    }

    private static (string, Term[]) Offline(ExplanationContext context, ResourceSchedule schedule)
    {
        var t = context.T;
        var unit = schedule.Resource.Commitment!;
        var initiallyDown = schedule.InitialHours > 0
            ? 0
            : CommitmentRules.Periods(context.Case, unit.MinDownHours + schedule.InitialHours);
        if (t < initiallyDown)
        {
            var offlineFor = Words.Figure(schedule.OfflineHours(t));
            var minimumDown = Words.Figure(unit.MinDownHours);
            return ($"It has been offline for {offlineFor} h of its minimum down time of {minimumDown} h.", []);
        }

        var free = Stretch(context, s => !schedule.Online(s) && s >= initiallyDown && CommitmentRules.Held(schedule.Resource, s) is null);
        var best = free.ToDictionary(s => s, s => new AllInOffer(context, schedule, s).Best());
        var run = BestRun(context, schedule, free, s => (best[s].Profit - unit.NoLoadCost[s] - OfflineProfit(schedule, s)) * context.Hours);
        Term[] terms =
        [
            new(
                run.Sum(s => best[s].Profit) * context.Hours,
                $"beyond its offers in {Periods(run)}, with {Words.Mw(best[t].Mw)} in period {t + 1}"),
            .. new Term[]
            {
                new(-run.Sum(s => unit.NoLoadCost[s]) * context.Hours, "in no-load cost"),
                new(-StartsAdded(schedule, run), "in start-up cost"),
                new(-run.Sum(s => OfflineProfit(schedule, s)) * context.Hours, "that it earns from reserves while offline"),
            }.Mentionable(),
        ];
        var profit = terms.Sum(term => term.Dollars);
        var obstacle = RunLimitAnswers.Exhausted(context, schedule) ?? "its own MW would move the prices";
        return (profit < Words.HalfACent
            ? "At these prices, even its best run through this period would "
                + (profit < 0 ? $"lose {Words.Dollars(-profit)}." : "gain nothing.")
            : $"At these prices, and leaving its ramps aside, a run would gain {Words.Dollars(profit)}. "
                + $"But {obstacle}, and the search found no cheaper schedule with it.", terms);
    }

    private static double OfflineProfit(ResourceSchedule schedule, int s) =>
        schedule.Holdings.Sum(holding => holding.SoldMw(s) * AllInOffer.Margin(holding, s));

    /// <summary>A run that carries on from one before it needs no start, and one that leads into the next saves that one's.</summary>
    private static double StartsAdded(ResourceSchedule schedule, int[] run) => Start(schedule, run[0]) - StartSaved(schedule, run[^1]);

    private static double Start(ResourceSchedule schedule, int first) => schedule.Online(first - 1) ? 0 : schedule.StartupCost(first);

    private static double StartSaved(ResourceSchedule schedule, int last) => Joins(schedule, last) ? schedule.StartupCost(last + 1) : 0;

    private static bool Joins(ResourceSchedule schedule, int last) => last + 1 < schedule.Awards.Length && schedule.Online(last + 1);

    /// <summary>The most profitable run through the period that keeps the minimum up time, or all the free periods if none does.</summary>
    private static int[] BestRun(ExplanationContext context, ResourceSchedule schedule, int[] free, Func<int, double> profit)
    {
        var shortest = CommitmentRules.Periods(context.Case, schedule.Resource.Commitment!.MinUpHours);
        var best = (First: free[0], Last: free[^1]);
        var most = double.NegativeInfinity;
        double[] profits = [.. free.Select(profit)];
        for (var first = free[0]; first <= context.T; first++)
        {
            var sum = -Start(schedule, first);
            for (var last = first; last <= free[^1]; last++)
            {
                sum += profits[last - free[0]];
                var longEnough = last - first + 1 >= shortest || last + 1 == context.Case.Periods || schedule.Online(first - 1)
                    || Joins(schedule, last);
                if (last >= context.T && longEnough && sum + StartSaved(schedule, last) > most)
                {
                    best = (first, last);
                    most = sum + StartSaved(schedule, last);
                }
            }
        }

        return [.. free.Where(s => s >= best.First && s <= best.Last)];
    }

    /// <summary>The unbroken stretch of periods around the context's in which something holds.</summary>
    private static int[] Stretch(ExplanationContext context, Func<int, bool> holds) =>
    [
        .. Enumerable.Range(0, context.T).Reverse().TakeWhile(holds).Reverse(),
        .. Enumerable.Range(context.T, context.Case.Periods - context.T).TakeWhile(holds),
    ];

    private static string Periods(int[] run) => run.Length == 1 ? $"period {run[0] + 1}" : $"periods {run[0] + 1} to {run[^1] + 1}";
}
