using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>What a coordinator may read of the ledger: its own lines, and sums over everyone.</summary>
public sealed class StatementBook(LedgerStore ledger, LedgerTotals totals)
{
    private const int MostDays = 366;

    /// <summary>Each version in which the coordinator has a line, in order.</summary>
    public async Task<IReadOnlyList<StatementSummary>> ListAsync(Participant who, DateOnly first, DateOnly last)
    {
        if (last < first || last.DayNumber - first.DayNumber >= MostDays)
        {
            throw new InputException("lastDay", $"{last:O} must be from {first:O} to {MostDays - 1} days later.");
        }

        var postings = await totals.PostingsAsync(who.Market, first, last);
        var own = (await totals.ByChargeAsync(who.Market, who.Coordinator, first, last))[new(who.Coordinator)]
            .ToLookup(total => new PostingId(total.Day, total.Version));
        return
        [
            .. from posting in postings
               where own.Contains(posting.Id)
               let charges = own[posting.Id].ToDictionary(total => total.Charge, total => total.Amount)
               select new StatementSummary(posting.Id.Day, posting.Id.Version, posting.Reason, Charges.Standard.Union(charges.Keys)
                   .ToDictionary(charge => charge, charge => charges.GetValueOrDefault(charge, 0.00m))),
        ];
    }

    /// <param name="version">Null is the latest.</param>
    /// <param name="whole">Every line that stands after that version, in place of the difference that it billed.</param>
    public async Task<Statement> ReadAsync(Participant who, DateOnly day, int? version, bool whole)
    {
        var versions = await ledger.ReadStatementsAsync(who.Market, who.Coordinator, day, day);
        var statement = versions.LastOrDefault(one => one.Version == (version ?? one.Version)) ?? throw new RefusalException(
            Refusal.NotFound,
            versions.Count == 0
                ? $"'{who.Coordinator}' has no statement for {day:O}."
                : $"The statement for {day:O} has no version {version}. It has {string.Join(", ", versions.Select(one => one.Version))}.");
        return whole
            ? statement with
            {
                Lines = Ledger.Standing(versions.Where(one => one.Version <= statement.Version).SelectMany(one => one.Lines)),
            }
            : statement;
    }

    /// <summary>As they stand after the day's latest version.</summary>
    public async Task<DayRates> RatesAsync(string marketId, DateOnly day) => DayRates.Of(
        (await Fan.OutAsync(DayRates.Sources, charge => totals.LinesAsync(marketId, charge, day, day))).SelectMany(lines => lines));
}
