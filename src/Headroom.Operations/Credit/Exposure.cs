namespace Headroom.Operations;

/// <summary>All that a coordinator's exposure follows from, but for its open offers and schedules.</summary>
/// <param name="Charges">Of all its statements.</param>
/// <param name="Trades">Its own side of each.</param>
public sealed record ExposureInputs(
    string Coordinator,
    CreditCalendar Calendar,
    CreditAccount Account,
    CreditRecord Record,
    IReadOnlyList<ChargeTotal> Charges,
    IReadOnlyList<Trade> Trades);

/// <summary>What a coordinator owes, and what it could lose at the reference prices. docs/credit.md states the rules.</summary>
public sealed class Exposure
{
    private readonly OpenRuns open;
    private readonly List<ExposureItem> committed;

    public Exposure(ExposureInputs inputs)
    {
        Inputs = inputs;
        open =
            new OpenRuns([.. Calendar.LiveRuns.Where(run => inputs.Record.Find(run) is null)], inputs.Record.Positions, Account.Suspended);
        committed = [.. Unsettled(), .. TradeExposure.Items(inputs.Coordinator, inputs.Trades, Calendar), .. Pledged()];
        Committed = committed.Sum(item => item.Amount);
    }

    public ExposureInputs Inputs { get; }

    /// <summary>The exposure without open offers and schedules.</summary>
    public decimal Committed { get; }

    private CreditCalendar Calendar => Inputs.Calendar;

    private CreditAccount Account => Inputs.Account;

    /// <summary>An entry counts from the account, where it is stored first, and not from the statement that follows it.</summary>
    private IEnumerable<ChargeTotal> MarketCharges => Inputs.Charges.Where(total => !EntryCharges.Billed.Contains(total.Charge));

    /// <summary>Every offer passes through here.</summary>
    public decimal Of(OpenBids bids)
    {
        var mwh = bids.Mwh(open);
        var dollars = 0m;
        for (var risk = 0; risk < mwh.Length; risk++)
        {
            dollars += mwh[risk] > 0 ? ExposureItem.Of("", "", (Risk)risk, mwh[risk], Calendar).Amount : 0;
        }

        return dollars;
    }

    /// <param name="offers">By resource.</param>
    public CreditReport Report(IEnumerable<KeyValuePair<string, OfferedResource>> offers, OpenBids schedules, IEnumerable<Invoice> invoices)
    {
        // A debt that is written off is paid at once, though its credit reaches an invoice only later.
        decimal Unpaid(IEnumerable<Invoice> some) => -Account.Paid - Account.WrittenOff
            - some.SelectMany(invoice => invoice.Items).Where(item => item.Charge != Charges.Default).Sum(item => item.Amount);
        var issued = invoices.ToList();
        var offered = offers.OrderBy(one => one.Key, StringComparer.Ordinal)
            .SelectMany(one => Items(ExposureSources.Offer, one.Key, one.Value.Offers));
        return new CreditReport(
            Inputs.Coordinator,
            Account,
            Owed: -Account.Credited - MarketCharges.Sum(total => total.Amount),
            Unpaid(issued),
            Overdue: Math.Max(0, Math.Min(Unpaid(issued), Unpaid(issued.Where(invoice => invoice.Due < Calendar.Today)))),
            [.. committed, .. offered, .. Items(ExposureSources.Schedule, "", schedules)]);
    }

    /// <summary>The record once a run has met its gate. Financial bids that the limit cannot bear, beside what is committed, go.</summary>
    public CreditRecord AtGate(Run run, Stake[] stakes)
    {
        if (Inputs.Record.Find(run) is not null)
        {
            return Inputs.Record;
        }

        var whole = Inputs.Record.With(run, stakes, Calendar);
        var addsFinancial = whole.Find(run)?.Stakes.Any(stake => stake.IsFinancial) == true;
        return addsFinancial && new Exposure(Inputs with { Record = whole }).Committed > Account.Limit
            ? Inputs.Record.With(run, stakes.Where(stake => !stake.IsFinancial), Calendar, overLimit: true)
            : whole;
    }

    private IEnumerable<ExposureItem> Items(string source, string subject, OpenBids bids) =>
        bids.Mwh(open).Index().Where(part => part.Item > 0)
            .Select(part => ExposureItem.Of(source, subject, (Risk)part.Index, part.Item, Calendar));

    /// <summary>
    /// Until a day is billed with its meters, what its statements pay may still be taken back and does not count. What they charge is
    /// mostly for the demand in its position, and counts where it is more than that.
    /// </summary>
    private IEnumerable<ExposureItem> Unsettled()
    {
        var byDay = MarketCharges.GroupBy(total => total.Day).ToDictionary(day => day.Key, day => -day.Sum(total => total.Amount));
        var billed = byDay.Where(day => !Calendar.IsUnbilled(day.Key)).Sum(day => day.Value);
        yield return new ExposureItem(ExposureSources.Owed, "", billed - Account.Credited);

        var positions = Inputs.Record.Positions.ToLookup(position => position.Day);
        foreach (var day in byDay.Keys.Union(positions.Select(same => same.Key)).Where(Calendar.IsUnbilled).Order())
        {
            var held = (from position in positions[day]
                        from stake in position.Stakes
                        group stake.Mwh(position.Run) by stake.Risk into mwh
                        orderby mwh.Key
                        select ExposureItem.Of(ExposureSources.Position, $"{day:O}", mwh.Key, mwh.Sum(), Calendar)).ToList();
            var beyond = byDay.GetValueOrDefault(day) - held.Where(item => item.Risk == Risk.Demand).Sum(item => item.Amount);
            foreach (var item in beyond > 0 ? held.Append(new ExposureItem(ExposureSources.Charged, $"{day:O}", beyond)) : held)
            {
                yield return item;
            }
        }
    }

    private IEnumerable<ExposureItem> Pledged() =>
        from pledge in Inputs.Record.Pledges
        let dollars = Money.Cents(pledge.Dollars.Where(day => Calendar.IsUnbilled(day.Key)).Sum(day => day.Value))
        where dollars > 0
        select new ExposureItem(ExposureSources.Pledge, pledge.Id, dollars);
}
