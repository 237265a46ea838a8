namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly Dictionary<DateOnly, List<Posting>> ledger = [];
    private readonly Dictionary<DateOnly, BillExclusions> exclusions = [];

    /// <summary>Every version of a day's books, oldest first.</summary>
    public IReadOnlyList<Posting> ReadBooks(DateOnly day) => ledger.GetValueOrDefault(day) ?? [];

    /// <summary>All that a day's bill would now follow from.</summary>
    public DayInputs ReadDay(DateOnly date)
    {
        var day = Register.RulebookOn(date).Day(date);
        var runs = Settled.Where(run => run.Start < day.End && day.Start < run.BindingEnd());
        return new DayInputs(Register, date, [.. runs.Select(run => ReadRun(run.Id))])
        {
            Meters = meters,
            Telemetry = [.. telemetry.Where(sample => TelemetryHistory.DaysOf(Register, sample).Contains(date))],
            Now = Now,
            Trades = [.. trades.Where(trade => trade.Key.Day == date).Select(trade => trade.Value)],
            Rights = Holdings,
            PriceCorrections = corrections,
            ReserveChecks = [.. checks.Values],
            Contracts = contracts,
            RegulationHours = SampledOn(date),
            VoltageInstructions = [.. voltageInstructions.Values],
            ReactiveReadings = [.. reactiveReadings.Where(own => own.Key.Day == date).SelectMany(own => own.Value)],
            SystemLoad = systemLoads.GetValueOrDefault(date),
        };
    }

    private RunReport PostDayAhead(RunReport report)
    {
        var day = report.Run.Day;
        if (Post(day, Postings.DayAhead(Register, ReadRun(report.Run.Id), ReadBooks(day))) is not null || Rights.PayOn(day))
        {
            State = State with { Calendar = State.RequestBill(day, BillReasons.WholeDay, atOnce: false, Now) };
        }

        return report with { State = RunState.Settled };
    }

    private void Bill(DueBill bill)
    {
        var inputs = exclusions.GetValueOrDefault(bill.Day, new()).ApplyTo(ReadDay(bill.Day));
        var heldFor = Post(bill.Day, Postings.WholeDay(inputs, bill, ReadBooks(bill.Day)));
        State = State with
        {
            Calendar = State.Calendar.Billed(bill with { HeldFor = heldFor }),
            LoadHistory = heldFor is null ? State.LoadHistory.With(LoadHistory.Of(inputs)) : State.LoadHistory,
        };
    }

    /// <returns>Why it is held, if it is.</returns>
    private string? Post(DateOnly day, BillOutcome outcome)
    {
        if (outcome.HeldFor is { } cause)
        {
            Raise(BillOutcome.HeldAlert(day, cause));
        }
        else if (outcome.Posting is { } posting)
        {
            Post(posting);
        }

        return outcome.HeldFor;
    }

    private void Post(Posting posting)
    {
        ledger.TryAdd(posting.Day, []);
        ledger[posting.Day].Add(posting);
        AddToTotals(posting);
        foreach (var statement in posting.Statements())
        {
            Send(statement.Coordinator, new FeedEvent(Now) { Statement = StatementSummary.Of(statement) });
            var charges = from one in ledger[posting.Day]
                          from line in one.Lines
                          where line.Party == new Party(statement.Coordinator)
                          select new ChargeTotal(one.Day, one.Version, line.Charge, line.Amount);
            Move(statement.Coordinator, position => position.Counted(posting.Day, posting.Day, charges));
        }
    }
}
