using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public class StoredScheduleTests
{
    [Theory]
    [InlineData(false, CommitmentReason.Operator)]
    [InlineData(true, CommitmentReason.Owner)]
    public void A_schedule_without_terms_takes_them_from_its_runs_case(bool wasFixed, CommitmentReason reason)
    {
        var market = new OneBusMarket(days: 2);
        bool?[] states = [.. Enumerable.Repeat<bool?>(false, 23), wasFixed ? true : null];
        var won = Offer(10) with { Commitment = new() { MinUpHours = 2, NoLoadCost = 10, FixedOnline = states } };
        market.Market.SubmitOffer(market.DayAhead(), won);
        var (sealedRun, result, _) = market.Clear(market.DayAhead());
        var published = Publication.Of(sealedRun with { Case = sealedRun.Case with { Settlement = null } }, result);
        var stored = published.Schedules[X].With(published.Schedules[X].Value with { Commitment = null });
        var next = Run.Of(market.Rulebook.Runs(Day.AddDays(1))[0]);
        var later = Offer(1000) with { Commitment = new() { MinUpHours = 25, NoLoadCost = 50_000 } };
        var handover = new ResourceHandover(market.Market.Register.Resources[1], [next.Throughout(later)], [], [stored]);

        var restored = ScheduledCommitment.Restore(
            handover, ScheduledCommitment.RunsToRestore([handover]).ToDictionary(runId => runId, _ => published));
        var assembly = new CaseAssembly(next, market.Market.State.SealInputs(next, market.Market.Now), [restored], [], []);
        var record = assembly.Seal("market").Case.Settlement!.Commitments[X];

        Assert.Equal([reason, CommitmentReason.Owner], record.Reasons!.Take(2));
        Assert.Equal(wasFixed ? null : 10, record.Terms?.Commitment!.NoLoadCost[0]);
    }
}
