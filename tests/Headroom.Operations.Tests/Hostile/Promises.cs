using System.Collections.Concurrent;
using Headroom.Clearing;
using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>A promise that some days broke.</summary>
/// <param name="Case">That of the run at fault, for <c>headroom clear</c>.</param>
internal sealed record Breach(string Promise, string Detail, MarketCase? Case = null);

/// <summary>What must hold whatever participants and staff have done.</summary>
internal static class Promises
{
    private const double RoundingMwh = 0.01;
    private const decimal RoundingDollars = 0.05m;

    /// <summary>How often each promise had something to check, so that a run can show that none was idle.</summary>
    public static ConcurrentDictionary<string, int> Occasions { get; } = new();

    public static Breach? FirstBroken(int seed, IReadOnlyList<Move> script)
    {
        HostileDays days;
        try
        {
            days = new HostileDays(seed, script);
        }
        catch (Exception error)
        {
            return new Breach("nothing throws", error.ToString());
        }

        Count("moves accepted", days.Accepted);
        Count("runs", days.Market.Reports.Count);
        Count("runs of a deviation market", days.Market.Reports.Values.Count(report => report.Run.IsDeviationMarket()));
        Count("regulation not followed", days.Lines.Count(line => line.Detail == LineDetails.NotFollowed));
        Count("refusals for credit", days.Market.Alerts.Count(alert => alert.Kind == AlertKinds.CreditRefusal));
        Count("shared defaults", days.Lines.Count(line => line.Charge == Charges.Default));
        Count("voltage support lines", days.Lines.Count(line => line.Charge == Charges.VoltageSupport));
        return EveryRunPublishes(days).Concat(EveryDayIsBilled(days)).Concat(LoadIsShedLast(days)).Concat(IgnoringPaysNothing(days))
            .Concat(days.Credit.Broken(days.Lines))
            .Concat(AddedUnitsAreHeld(days)).Concat(NoTrickRaisesMakeWhole(seed, script, days))
            .Concat(RightsPromises.Broken(days, Count)).FirstOrDefault() is { } breach
            ? breach with { Detail = $"{breach.Detail}\n{days.World.Rulebook.Id}\n{days.Story()}" }
            : null;
    }

    private static void Count(string what, int times = 1) => Occasions.AddOrUpdate(what, times, (_, sum) => sum + times);

    /// <summary>Leaving a submission out keeps the market going, but here it shows a fault that is to be mended.</summary>
    private static IEnumerable<Breach> EveryRunPublishes(HostileDays days)
    {
        var missed = days.Market.Reports.Values.Where(
            report => report is { State: RunState.Cancelled, Solve: null, Run.Timeframe: not Timeframe.DayAhead }
            && (report.Run.Lapses() <= report.ClosedAt || IsSuperseded(report, days)));
        foreach (var report in days.Market.Reports.Values.Except(missed))
        {
            if (report.State != RunState.Settled || report.Fallback == Fallback.AdvisoryDispatch)
            {
                yield return new("every run publishes", $"{report.Run.Id} is {report.State}. {string.Join(' ', report.Findings)}");
            }
            else if (report.LeftOut?.Any(one => !one.ReservesOnly) == true || report.Warnings.Any(IsFaultOfSealing))
            {
                var causes = string.Join(' ', [.. report.Warnings, .. report.Findings]);
                yield return new("every accepted offer clears", $"{report.Run.Id}: {causes}", days.Market.ReadSealed(report.Run.Id).Case);
            }
        }

        foreach (var live in days.Market.State.Calendar.Live)
        {
            yield return new("every run publishes", $"{live.Run.Id} is still {live.State}.");
        }
    }

    /// <summary>Staff closed a later session first.</summary>
    private static bool IsSuperseded(RunReport report, HostileDays days) =>
        days.Market.Reports.Values.Any(later => later.Run.Supersedes(report.Run) && later.ClosedAt <= report.ClosedAt);

    private static bool IsFaultOfSealing(string warning) =>
        warning.Contains(": it is not valid", StringComparison.Ordinal) || warning.Contains(": it could not", StringComparison.Ordinal);

    private static IEnumerable<Breach> EveryDayIsBilled(HostileDays days)
    {
        foreach (var alert in days.Market.Alerts.Where(alert => alert.Kind == AlertKinds.BillHeld))
        {
            yield return new("every day is billed", alert.Text);
        }

        foreach (var bill in days.Market.State.Calendar.Bills)
        {
            yield return new("every day is billed", $"{bill}");
        }

        if (days.Lines.Sum(line => line.Amount) is not 0 and var sum)
        {
            yield return new("the books are zero", $"They sum to {sum}.");
        }
    }

    /// <summary>With the same units online, but no reserve to hold and no plan to keep, real time could have served no more.</summary>
    private static IEnumerable<Breach> LoadIsShedLast(HostileDays days)
    {
        static double ShedMwh(MarketCase marketCase, MarketResult result) =>
            result.Periods.Sum(one => one.UnservedMw) * marketCase.PeriodMinutes / 60;
        foreach (var (sealedRun, (result, _, _), _) in days.Runs.Where(run => run.Sealed.Run.Timeframe == Timeframe.RealTime))
        {
            var marketCase = sealedRun.Case;
            if (result.Periods[0].UnservedMw * marketCase.PeriodMinutes / 60 < RoundingMwh)
            {
                continue;
            }

            Resource Freed(Resource resource) => resource with
            {
                Reserves = new Dictionary<string, ReserveOffer>(),
                Storage = resource.Storage is not { } storage ? null : storage with
                {
                    TargetMwh = null,
                    TargetPrice = null,

                    // To give up 100 MW of reserve so as to store 1 MWh for later is no way to serve load.
                    MaxChargeMw = Series.From(
                        marketCase.Periods, t => Math.Max(storage.MinChargeMw[t], -result.Periods[t].Resources[resource.Id].EnergyMw)),
                },
                Commitment = resource.Commitment is { } unit
                    ? unit with { FixedOnline = [.. result.Periods.Select(period => (bool?)period.Resources[resource.Id].Online)] }
                    : null,
            };
            var freed = marketCase with
            {
                Rules = marketCase.Rules with { Mitigation = null },
                Requirements = [],
                ZoneEvents = [],
                Settlement = null,
                Resources = [.. marketCase.Resources.Select(Freed)]
            };
            var leastMwh = ShedMwh(freed, MarketClearing.Clear(freed, new ClearingOptions { Gap = 0 }));
            Count("runs that shed load");
            var withinGapMwh = (result.Cost - result.Bound) / marketCase.Penalties.UnservedEnergy[0];
            if (ShedMwh(marketCase, result) > leastMwh + withinGapMwh + RoundingMwh)
            {
                yield return new(
                    "load is shed last", $"{sealedRun.Run.Id} shed {ShedMwh(marketCase, result)} MWh, and need have shed {leastMwh}.",
                    marketCase);
            }
        }
    }

    /// <summary>No later run is free to drop a unit that the reliability pass added.</summary>
    private static IEnumerable<Breach> AddedUnitsAreHeld(HostileDays days)
    {
        var runs = days.Runs.ToLookup(run => run.Sealed.Run.Timeframe);
        Count("offers mitigated", days.Runs.Sum(run => run.Result.Result.Mitigated?.Count ?? 0));
        var held =
            from ahead in runs[Timeframe.DayAhead]
            from later in runs[Timeframe.RealTime]
            let whole = ahead.Sealed.Run.Throughout(0)
            where whole.Covers(later.Sealed.Run.Start) && ahead.Sealed.Run.Gate < later.Sealed.Run.Gate
            let awards = ahead.Result.Result.Periods[whole.PeriodAt(later.Sealed.Run.Start)].Resources
            from unit in later.Sealed.Case.Resources
            where awards.GetValueOrDefault(unit.Id)?.ReliabilityCommitted == true
            select (later.Sealed.Run, Unit: unit);
        foreach (var (run, unit) in held)
        {
            Count("intervals of added units");
            if (unit.Commitment is { } commitment && commitment.FixedOnline?[0] is null)
            {
                yield return new("an added unit is held", $"{run.Id} is free to stop '{unit.Id}'.");
            }
        }
    }

    private static IEnumerable<Breach> IgnoringPaysNothing(HostileDays days)
    {
        var lines = Ledger.Standing(days.Lines).Where(line => line.Charge is Charges.InstructedEnergy or Charges.UninstructedEnergy)
            .ToLookup(line => line.Subject);
        var rulebook = days.World.Rulebook;
        var isExPost = rulebook is { RealTime.Dispatch: RealTimeDispatch.MeritOrder, Settlement.Imbalances: null };
        foreach (var reading in days.Ignored.Where(_ => !isExPost))
        {
            var own = lines[reading.Subject].Where(line => reading.Start <= line.Start && line.Start < reading.End).ToList();
            var directions = own.Where(line => line.Charge == Charges.InstructedEnergy).Select(line => Math.Sign(line.Quantity)).Distinct()
                .Count();

            // One reading cannot show whether a rise and a fall within its interval were both followed or both ignored. And a
            // demand that was partly shed has another schedule than its award.
            if (directions != 1 || own.Exists(line => line.Detail == LineDetails.Unserved))
            {
                continue;
            }

            Count("instructions ignored");
            if (own.Sum(line => line.Amount) is > RoundingDollars and var kept)
            {
                yield return new("ignoring an instruction pays nothing", $"{reading} kept {kept}.\n{string.Join('\n', own)}");
            }
        }
    }

    /// <summary>
    /// The days are played again with the slow unit sending nothing after day-ahead, and obeying. Make-whole follows prices and the
    /// operator's choices too, so the two are compared only where those are the same.
    /// </summary>
    private static IEnumerable<Breach> NoTrickRaisesMakeWhole(int seed, IReadOnlyList<Move> script, HostileDays tricked)
    {
        static decimal MakeWhole(HostileDays days) =>
            days.Lines.Where(line => line is { Charge: Charges.MakeWhole, Subject: Slow }).Sum(line => line.Amount);
        static IEnumerable<(string, string, double, bool)> Choices(HostileDays days) =>
            from run in days.Runs.OrderBy(run => run.Sealed.Run.Id, StringComparer.Ordinal)
            from t in Enumerable.Range(0, run.Sealed.Run.BindingPeriods)
            let period = run.Result.Result.Periods[t]
            let reason = run.Sealed.Case.Settlement!.Commitments.GetValueOrDefault(Slow)?.Reasons?[t] ?? CommitmentReason.Market
            let chosen = reason == CommitmentReason.Market && period.Resources.GetValueOrDefault(Slow)?.Online == true
            from bus in Buses
            select (run.Sealed.Run.Id, bus, Math.Round(period.Buses[bus].Lmp, 4), chosen);

        if (MakeWhole(tricked) == 0)
        {
            yield break;
        }

        var honest = new HostileDays(seed, [.. script.Where(move => !move.IsSlowUnitsTrick)], obedient: Slow);
        if (Choices(honest).SequenceEqual(Choices(tricked)))
        {
            Count("make-whole twins");
            if (MakeWhole(tricked) > MakeWhole(honest) + RoundingDollars)
            {
                yield return new("no trick raises make-whole", $"It got {MakeWhole(tricked)}, and honestly {MakeWhole(honest)}.");
            }
        }
    }
}
