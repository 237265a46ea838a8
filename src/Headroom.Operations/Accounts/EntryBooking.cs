using Headroom.Audit;

namespace Headroom.Operations;

/// <summary>What booking an entry reads beyond the book. Each is read only for the kinds of entry that need it.</summary>
public sealed record EntryFacts
{
    /// <summary>The coordinator's, where <see cref="EntryBooking.NeedsCredit"/>.</summary>
    public CreditReport? Credit { get; init; }

    /// <summary>Every party's, over <see cref="EntryBooking.SharedOver"/>.</summary>
    public ILookup<Party, ChargeTotal>? Charges { get; init; }

    /// <summary>The coordinator's, of the day that a dispute names.</summary>
    public IReadOnlyList<Statement> Statements { get; init; } = [];
}

/// <summary>Turns a new entry into its lines, or refuses it. docs/credit.md states the rules.</summary>
public sealed class EntryBooking
{
    private const int MostOpenDisputes = 100;

    private readonly AccountBook book;
    private readonly string coordinator;
    private readonly AccountEntry entry;
    private readonly BookedEntry blank;
    private readonly BookedEntry? target;
    private readonly EntryLines lines;
    private readonly DateOnly today;

    /// <exception cref="InputException">The entry is not well formed.</exception>
    public EntryBooking(AccountBook book, string coordinator, AccountEntry entry, MarketRegister register, DateTimeOffset now)
    {
        if (register.Coordinators.All(one => one.Id != coordinator))
        {
            throw new RefusalException(Refusal.NotFound, $"There is no coordinator '{coordinator}'.");
        }

        today = register.DayOf(now);
        EntryChecks.Check(entry, coordinator, register, today);
        this.book = book;
        this.coordinator = coordinator;
        this.entry = entry;
        target = entry.Target is null ? null : FindTarget(entry.Target);

        var day = target?.Day ?? entry.Day ?? today;
        blank = new BookedEntry(book.Entries.Count + 1, now, coordinator, entry, day, []);
        lines = new EntryLines(blank.Number, register.Rulebooks[0].Day(day));
        var shareDays = (CreditCalendar.RulesOf(register, today) ?? new CreditRules()).ShareDays;
        var billed = entry.Kind is EntryKind.Default or EntryKind.Adjustment or EntryKind.Answer && entry.Amount is not null;
        SharedOver = billed ? (day.AddDays(1 - shareDays), day) : null;
    }

    /// <summary>The days by whose charges its cost may be shared out, both included.</summary>
    public (DateOnly First, DateOnly Last)? SharedOver { get; }

    public bool NeedsCredit => entry is { Kind: EntryKind.Default } or { Kind: EntryKind.Payment or EntryKind.Collateral, Amount: < 0 };

    private CreditAccount Account => book.Accounts.Of(coordinator);

    private Party Own => new(coordinator);

    public BookedEntry Book(EntryFacts facts)
    {
        if (SharedOver is not null && blank.Day != today && !facts.Charges!.SelectMany(own => own).Any(total => total.Day == blank.Day))
        {
            throw new InputException("day", $"{blank.Day:O} has no statement. Name a day that has, or leave it out for today.");
        }

        var amount = entry.Amount ?? 0;
        var booked = entry.Kind switch
        {
            EntryKind.Collateral => Collateral(amount, facts.Credit),
            EntryKind.Payment => Payment(amount, facts.Credit),
            EntryKind.Default => Default(amount, facts),
            EntryKind.Adjustment or EntryKind.Answer when amount != 0 => Adjustment(amount, facts),
            EntryKind.Dispute => Dispute(facts.Statements),
            EntryKind.Reversal => Reversal(target!),
            _ => blank,
        };
        var collateral = Account.Collateral + booked.Lines
            .Where(line => line.Party == Own && line.Charge == EntryCharges.Collateral).Sum(line => line.Amount);
        return collateral >= 0 ? booked : throw Refuse($"'{coordinator}' has only {Money.Text(Account.Collateral)} of collateral.");
    }

    private static RefusalException Refuse(string why) => new(Refusal.WrongState, why);

    private BookedEntry FindTarget(string id)
    {
        var answers = entry.Kind == EntryKind.Answer;
        var found = book.Find(coordinator, id, isDispute: answers)
            ?? throw new InputException("target", $"'{coordinator}' has no {(answers ? "dispute" : "entry by staff")} '{id}'.");
        return found switch
        {
            _ when answers && !book.OpenDisputes().Contains(found) => throw Refuse($"'{id}' has an answer. Reverse that one first."),
            { Entry.Kind: EntryKind.Reversal } => throw Refuse($"'{id}' is itself a reversal. Make the entry again, under a new id."),
            _ when !book.Standing[coordinator].Contains(found) => throw Refuse($"'{id}' has been reversed already."),
            _ => found,
        };
    }

    private BookedEntry Collateral(decimal amount, CreditReport? credit)
    {
        if (amount < 0 && -amount <= Account.Collateral)
        {
            RequireCover(-amount, credit!);
        }

        return blank with { Lines = lines.Transfer(EntryCharges.Collateral, EntryCharges.Bank, Own, amount) };
    }

    private BookedEntry Payment(decimal amount, CreditReport? credit)
    {
        if (amount < 0)
        {
            var due = Math.Max(0, -Math.Min(credit!.Owed, credit.Unpaid));
            if (-amount > due)
            {
                throw Refuse($"'{coordinator}' is owed only {Money.Text(due)}. To undo a payment that it made, reverse that entry.");
            }

            RequireCover(-amount, credit);
        }

        return blank with { Lines = lines.Transfer(EntryCharges.Payment, EntryCharges.Bank, Own, amount) };
    }

    /// <summary>What a coordinator is owed secures its bids as collateral does, so neither may leave while they need it.</summary>
    private void RequireCover(decimal leaving, CreditReport credit)
    {
        if (credit.Exposure + leaving > Account.Limit)
        {
            throw Refuse($"'{coordinator}' has an exposure of {Money.Text(credit.Exposure)} and a limit of "
                + $"{Money.Text(Account.Limit.Value)}, which leave no room for {Money.Text(leaving)} to go to it.");
        }
    }

    private BookedEntry Default(decimal amount, EntryFacts facts)
    {
        if (!Account.Suspended)
        {
            throw Refuse($"Suspend '{coordinator}' first: once its debt is written off, its credit would be free again.");
        }

        if (amount > facts.Credit!.Owed)
        {
            throw Refuse($"'{coordinator}' owes only {Money.Text(Math.Max(0, facts.Credit.Owed))}.");
        }

        var drawn = Math.Min(amount, Account.Collateral);
        var booked = drawn == amount ? blank : Shared(Charges.Default, Charges.DefaultShare, amount - drawn, facts);
        return drawn == 0 ? booked : booked with
        {
            Lines = [lines.Lump(Own, EntryCharges.Collateral, -drawn), lines.Lump(Own, EntryCharges.Payment, drawn), .. booked.Lines],
        };
    }

    private BookedEntry Adjustment(decimal amount, EntryFacts facts) => entry.Counterparty is { } other
        ? blank with { Lines = lines.Transfer(Charges.Adjustment, new Party(other), Own, amount) }
        : Shared(Charges.Adjustment, Charges.Adjustment, amount, facts);

    /// <summary>Pays the coordinator an amount that the others bear. One that has itself defaulted, and is still out, bears none.</summary>
    private BookedEntry Shared(string charge, string shareCharge, decimal amount, EntryFacts facts)
    {
        var exempt = book.Accounts.Where(account => account is { Suspended: true, WrittenOff: > 0 }).Append(coordinator).ToHashSet();
        var bearers = facts.Charges!.Where(own => !own.Key.IsAccount && !exempt.Contains(own.Key.Id))
            .ToDictionary(own => own.Key.Id, own => (IReadOnlyList<ChargeTotal>)[.. own]);
        var gross = bearers.Select(own => KeyValuePair.Create(own.Key, EntryLines.Gross(own.Value))).Where(own => own.Value > 0)
            .ToDictionary();
        if (gross.Count == 0)
        {
            throw Refuse($"No other coordinator has a charge from {SharedOver!.Value.First:O} to {blank.Day:O}. Name another day.");
        }

        var shares = lines.Shares(shareCharge, amount, gross);
        return BillAudit.CheckShares(amount, bearers, shares) is [var finding, ..]
            ? throw Refuse($"The shares failed the audit: {finding}")
            : blank with { Lines = [lines.Lump(Own, charge, amount), .. shares], Shared = amount, Basis = gross.Values.Sum() };
    }

    private BookedEntry Dispute(IReadOnlyList<Statement> statements)
    {
        var statement = statements.FirstOrDefault(one => one.Version == entry.Version)
            ?? throw new InputException("version", $"you have no statement {entry.Version} for {entry.Day:O}.");
        if (entry.Line < 1 || entry.Line > statement.Lines.Count)
        {
            throw new InputException("line", $"{entry.Line} must be from 1 to {statement.Lines.Count}, the lines of that version.");
        }

        return book.OpenDisputes().Count(open => open.Coordinator == coordinator) < MostOpenDisputes
            ? blank with { Disputed = statement.Lines[entry.Line!.Value - 1] }
            : throw Refuse($"You have {MostOpenDisputes} disputes that await an answer, which is the limit.");
    }

    private BookedEntry Reversal(BookedEntry reversed) => blank with
    {
        Lines = [.. reversed.Lines.Select(line => line.Reversed() with { Subject = BookedEntry.SubjectOf(blank.Number) })],
        Shared = -reversed.Shared,
        Basis = reversed.Basis,
    };
}
