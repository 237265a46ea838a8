using Headroom.Audit.Bills;
using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Passes;

/// <summary>The impact test of docs/mitigation.md for one resource, from its schedules in the first two passes.</summary>
internal sealed class ImpactTest(MarketCase marketCase, OfferTest test, ResourceSchedule sent, ResourceSchedule replaced)
{
    /// <summary>The least rise in a make-whole payment that counts, and how far a sum over the run may be off.</summary>
    private const double OneCent = 0.01, SumDoubt = 0.005;

    private const double PriceDoubt = 1e-5;

    public required MarketResult AsOffered { get; init; }

    public required MarketResult AtReferences { get; init; }

    public void Check(IEnumerable<MitigatedOffer> listed, Findings findings)
    {
        var paid = MakeWhole(sent, AsOffered);
        var fair = MakeWhole(replaced, AtReferences);
        var rise = paid - (fair * (1 + test.Thresholds.MakeWholeShare)) - OneCent;
        var doubt = SumDoubt + Tolerance.Dollars(paid);
        bool Holds(MitigatedOffer entry, int t) => entry.Cause switch
        {
            MitigationCause.Price => Raised(t, surely: false).Contains(entry.Product)
                && (entry.AsOffered, entry.AtReferences) == Prices(t, entry.Product),
            MitigationCause.MakeWhole => rise > -doubt
                && Math.Abs(entry.AsOffered - paid ?? double.NaN) <= OneCent + doubt
                && Math.Abs(entry.AtReferences - fair ?? double.NaN) <= OneCent + doubt,
            MitigationCause.Commitment => Withheld(t).Any(other => Raised(other, surely: false).Any()),
            _ => false,
        };

        var seen = new HashSet<int>();
        foreach (var entry in listed)
        {
            var t = entry.Period - 1;
            if (!seen.Add(t) || t < 0 || t >= marketCase.Periods || !test.Failures(t, 0).Any() || !Holds(entry, t))
            {
                findings.Add(FindingKind.Price, sent.Id, t, "it is listed as mitigated, but the passes do not show what the entry says.");
            }
        }

        foreach (var t in Enumerable.Range(0, marketCase.Periods).Except(seen).Where(t => test.Failures(t, OfferTest.Doubt).Any()))
        {
            if (rise > doubt || Withheld(t).Append(t).Any(period => Raised(period, surely: true).Any()))
            {
                findings.Add(FindingKind.Price, sent.Id, t, "it fails the conduct and the impact test, but is not mitigated.");
            }
        }
    }

    /// <summary>Of energy (null) and the products that it failed on, those whose price rose by more than the threshold.</summary>
    private IEnumerable<string?> Raised(int t, bool surely) =>
        test.Failures(t, surely ? OfferTest.Doubt : 0).Select(figure => figure.Product).Append(null).Distinct().Where(product =>
            Prices(t, product) is var (first, second) && test.PriceExcess(first, second) > (surely ? PriceDoubt : 0));

    private (double First, double Second) Prices(int t, string? product) => product is null
        ? (AsOffered.Periods[t].PriceAt(sent.Resource.Bus).Lmp, AtReferences.Periods[t].PriceAt(sent.Resource.Bus).Lmp)
        : (sent.Awards[t].Reserves[product].Price, replaced.Awards[t].Reserves[product].Price);

    /// <summary>The periods joined to one by time in which it is online on references and offline as offered.</summary>
    private IEnumerable<int> Withheld(int t) => Enumerable.Range(0, marketCase.Periods).Where(other =>
        Enumerable.Range(Math.Min(t, other), Math.Abs(t - other) + 1).All(between => replaced.Online(between) && !sent.Online(between)));

    private double MakeWhole(ResourceSchedule schedule, MarketResult result)
    {
        var unit = schedule.Resource;
        double Loss(int t)
        {
            var revenue = (NetInjections.Sign(unit) * schedule.Awards[t].EnergyMw * result.Periods[t].PriceAt(unit.Bus).Lmp)
                + schedule.Holdings.Sum(holding => holding.SoldMw(t) * holding.Awards[t].Price);
            var start = schedule.Starts(t) ? schedule.StartupCost(t) : 0;
            return ((schedule.CostPerHour(t) - revenue) * marketCase.PeriodMinutes / 60) + start;
        }

        var counted = Enumerable.Range(0, marketCase.Periods)
            .Where(t => !UnitRules.IsSelfCommitted(marketCase, unit, schedule.Awards[t], t));
        return unit.Commitment is null ? 0 : Math.Max(0, counted.Sum(Loss));
    }
}
