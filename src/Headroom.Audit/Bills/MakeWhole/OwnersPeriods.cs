using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>The periods of one run in which a unit is online because of its owner. docs/make-whole.md numbers the rules.</summary>
internal sealed class OwnersPeriods
{
    private readonly MarketCase marketCase;
    private readonly Resource unit;
    private readonly IReadOnlyList<PeriodResult> periods;
    private readonly Award[] awards;
    private readonly bool[] declared;
    private readonly bool[] dragged;

    public OwnersPeriods(MarketCase marketCase, Resource unit, IReadOnlyList<PeriodResult> periods)
    {
        this.marketCase = marketCase;
        this.unit = unit;
        this.periods = periods;
        awards = [.. periods.Select(period => period.Resources[unit.Id])];
        declared =
        [
            .. awards.Select((award, t) =>
                award.Online && (Reason(t) == CommitmentReason.Owner || UnitRules.IsSelfCommitted(marketCase, unit, award, t))),
        ];
        dragged = new bool[awards.Length];
        if (marketCase.Settlement is null || unit.Commitment is null || !declared.Contains(true))
        {
            return;
        }

        var schedule = new ResourceSchedule(marketCase with { Products = [] }, unit, periods);
        foreach (var first in Enumerable.Range(0, awards.Length).Where(t => declared[t] && (t == 0 || !declared[t - 1])))
        {
            var (start, stop) = schedule.OnlineStretch(first);
            var last = Enumerable.Range(first, stop - first + 1).TakeWhile(t => declared[t]).Last();

            // The lead-in is found first, because only earlier blocks shorten it.
            DragLeadIn(schedule, start, first);
            DragMinimumUpTime(schedule, start, first, stop);
            DragRampDown(schedule, last, stop);
            DragRampUp(schedule, start, first);
        }
    }

    private double Hours => marketCase.PeriodMinutes / 60;

    public bool Includes(int t) => declared[t] || (dragged[t] && Reason(t) == CommitmentReason.Market);

    public bool IsDeclaredBeforeStop(int t) =>
        Enumerable.Range(t, awards.Length - t).TakeWhile(s => awards[s].Online).Any(s => declared[s]);

    private CommitmentReason Reason(int t) =>
        marketCase.Settlement?.Commitments.GetValueOrDefault(unit.Id)?.Reasons?[t] ?? CommitmentReason.Market;

    private bool SelfProvides(int t) => awards[t].Reserves.Values.Any(held => held.SelfProvidedMw > 0);

    private void DragMinimumUpTime(ResourceSchedule schedule, int start, int first, int stop)
    {
        if (!schedule.Starts(start) || Reason(start) == CommitmentReason.Operator)
        {
            return;
        }

        var needed = CommitmentRules.Periods(marketCase, unit.Commitment!.MinUpHours);
        var to = Math.Min(stop, first + needed - 1);
        var from = schedule.StopsAfter(stop) ? Math.Clamp(to - needed + 1, start, first) : first;
        dragged.AsSpan(from, Math.Max(0, to - from + 1)).Fill(true);
    }

    private void DragRampDown(ResourceSchedule schedule, int last, int stop)
    {
        var levelMw = awards[last].EnergyMw;
        var needsOne = unit.Commitment!.ShutdownMaxMw is not null && SelfProvides(last);
        for (var t = last + 1; t <= stop && (needsOne || levelMw > schedule.ShutdownLimitMw(t - 1) + Tolerance.PublishedMw); t++)
        {
            dragged[t] = true;
            needsOne = false;
            levelMw = Math.Max(unit.MinMw[t], levelMw - (schedule.Ramp(t, rising: false) * marketCase.PeriodMinutes));
        }
    }

    private void DragRampUp(ResourceSchedule schedule, int start, int first)
    {
        var levelMw = awards[first].EnergyMw;
        var needsOne = unit.Commitment!.StartupMaxMw is not null && SelfProvides(first);
        for (var t = first - 1; t >= start && (needsOne || levelMw > schedule.StartupLimitMw(t + 1) + Tolerance.PublishedMw); t--)
        {
            dragged[t] = true;
            needsOne = false;
            levelMw = Math.Max(unit.MinMw[t], levelMw - (schedule.Ramp(t + 1, rising: true) * marketCase.PeriodMinutes));
        }
    }

    private void DragLeadIn(ResourceSchedule schedule, int start, int first)
    {
        var from = first;
        while (from > start && !Includes(from - 1) && Reason(from - 1) == CommitmentReason.Market)
        {
            from--;
        }

        var commitment = unit.Commitment!;
        var hours = (first - from) * Hours;
        var couldNotStop = hours < commitment.MinDownHours - Tolerance.Hours || commitment.MaxStarts is not null;
        var startSpared = ResourceSchedule.StartupCost(unit, first, schedule.OfflineHours(from) + hours);
        var spared = schedule.Starts(from) ? startSpared - schedule.StartupCost(from) : couldNotStop
            ? double.PositiveInfinity : startSpared;
        var loss = 0.0;
        for (var t = first - 1; t >= from && loss < spared - DueLines.NoDollars; t--)
        {
            dragged[t] = true;
            var revenue = NetInjections.Sign(unit) * awards[t].EnergyMw * periods[t].PriceAt(unit.Bus).Lmp;
            var cost = UnitRules.EnergyCost(unit, t, unit.SelfScheduleMw[t], awards[t].EnergyMw) + commitment.NoLoadCost[t];
            loss += Hours * (cost - revenue);
        }
    }
}
