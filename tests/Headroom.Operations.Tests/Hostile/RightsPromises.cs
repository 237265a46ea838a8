using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>What must hold of transmission rights. It closes the month, and so is checked last.</summary>
internal static class RightsPromises
{
    private const decimal RoundingDollars = 0.02m;

    /// <param name="count">Notes that a promise had something to check.</param>
    public static IEnumerable<Breach> Broken(HostileDays days, Action<string, int> count)
    {
        var market = days.Market;
        foreach (var issue in market.Rights.Issues.Where(issue => !issue.IsOver()))
        {
            yield return new("every auction issues its rights", $"{issue.Id} is {issue.State}. {string.Join(' ', issue.Findings)}");
        }

        foreach (var right in market.Holdings.Grants.SelectMany(grant => grant.Rights))
        {
            string[] ends = [right.Source, right.Sink];
            if (ends.Contains(RightsMoves.Isle) || (ends.Contains(RightsMoves.Twin) && ends.Contains("south")))
            {
                yield return new("no right is free of every limit", $"{right}");
            }
        }

        var lines = Ledger.Standing(days.Lines);
        count("rights paid", lines.Count(line => line.Charge == Charges.Right));
        var rents = lines.Where(line => line.Party == Party.Account(Accounts.Congestion) && line.Stage == SettlementStage.DayAhead);
        foreach (var period in rents.GroupBy(line => line.Start).Where(period => !IsCorrected(market, period.Key)))
        {
            // The share that is cut has nine decimals.
            var claimed = lines.Where(line => line.Charge == Charges.Right && line.Start == period.Key).Sum(line => Math.Abs(line.Amount));
            var rounding = RoundingDollars + (claimed * 1e-9m);
            if (period.Any(line => line is { Detail: Charges.Right, Amount: < 0 }) && period.Sum(line => line.Amount) < -rounding)
            {
                yield return new("rights take no more than the rent", string.Join('\n', period));
            }
        }

        foreach (var breach in market.Holdings.Grants.Count == 0 ? [] : TheOperatorKeepsNothing(market, count))
        {
            yield return breach;
        }
    }

    /// <summary>A correction's own rent reaches demand through neutrality, and not through the congestion account.</summary>
    private static bool IsCorrected(InMemoryMarket market, DateTimeOffset start) =>
        market.ReadDay(FirstDay).PriceCorrections.Any(fix => fix.Timeframe == Timeframe.DayAhead && fix.Start <= start && start < fix.End);

    private static IEnumerable<Breach> TheOperatorKeepsNothing(InMemoryMarket market, Action<string, int> count)
    {
        var july = new RightsTerm(new(2026, 7, 1), new(2026, 7, 31));
        market.AdvanceTo(market.Register.Rulebooks[0].Day(july.LastDay).End);
        market.IssueInvoices(july.LastDay);
        var lines = july.Days().SelectMany(market.ReadBooks).SelectMany(posting => posting.Lines).ToList();
        count("months closed", 1);
        return
            from account in Ledger.ByAccount(lines)
            where account.Value != 0 && Ledger.DemandMwh(lines).Values.Sum() > 0
            select new Breach("the operator keeps only its fee", $"{account.Key} holds {account.Value}.");
    }
}
