using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>What a line is for: everything about it but its figures.</summary>
internal readonly record struct Item(Party Party, string Charge, SettlementStage Stage, Interval When)
{
    public string Subject { get; init; } = "";

    public string Product { get; init; } = "";

    public string Detail { get; init; } = "";

    public bool Estimated { get; init; }

    public static Item For(string coordinator, string charge, SettlementStage stage, Interval when) =>
        new(new Party(coordinator), charge, stage, when);

    /// <summary>For lines whose parties <see cref="Pool.Share"/> fills in.</summary>
    public static Item Shared(string charge, SettlementStage stage, Interval when) => For("", charge, stage, when);

    public static Item OnAccount(string account, SettlementStage stage, Interval when) => new(Party.Account(account), account, stage, when);

    public LedgerLine Line(decimal quantity, decimal price) => new()
    {
        Party = Party,
        Charge = Charge,
        Stage = Stage,
        Start = When.Start,
        End = When.End,
        Subject = Subject,
        Product = Product,
        Detail = Detail,
        Quantity = quantity,
        Price = price,
        Amount = Cents.Nearest(quantity * price),
        Estimated = Estimated,
    };
}

/// <summary>Charges that pay for one another. It keeps exact totals beside the rounded lines, and closes at exactly 0.</summary>
internal sealed class Pool
{
    private readonly List<LedgerLine> lines = [];
    private readonly Dictionary<(Party Party, string Charge), (decimal Exact, decimal Billed)> totals = [];

    /// <summary>The exact sum of everything added so far.</summary>
    public decimal Balance { get; private set; }

    /// <summary>The latest lines, back to the first that starts at an instant or later.</summary>
    public IEnumerable<LedgerLine> LinesFrom(DateTimeOffset start) => lines.Skip(lines.FindLastIndex(line => line.Start < start) + 1);

    /// <summary>Adds quantity × price and returns that amount before rounding.</summary>
    public decimal Add(Item item, double quantity, double price, bool keepZero = false) =>
        Add(item, Cents.Figure(quantity), Cents.Figure(price), keepZero);

    /// <summary>Adds a sum that has no quantity of its own. One that rounds to nothing counts, but makes no line.</summary>
    public void AddLump(Item item, decimal dollars)
    {
        dollars = decimal.Round(dollars, 9);
        if (Cents.Nearest(dollars) == 0)
        {
            Count(item, dollars, 0);
        }
        else
        {
            Add(item, Math.Sign(dollars), Math.Abs(dollars));
        }
    }

    /// <summary>Charges demand for whatever the pool has paid out so far, or returns what it has collected.</summary>
    public void Recover(Demand demand, string charge, SettlementStage stage, Interval when)
    {
        // Less than half a cent waits in the balance for the next time, or for the close.
        if (Cents.Nearest(Balance) != 0)
        {
            Share(Balance, demand.Mwh, demand, Item.Shared(charge, stage, when));
        }
    }

    /// <summary>
    /// Charges a cost to coordinators at one rate on their quantities, or to the neutrality account if those come to nothing.
    /// </summary>
    /// <returns>The rate.</returns>
    public decimal Share(decimal cost, IReadOnlyDictionary<string, double> quantities, Demand demand, Item item)
    {
        var total = quantities.Values.Sum(Cents.Figure);
        if (total < (decimal)Negligible.Mwh)
        {
            var account = Item.OnAccount(Accounts.Neutrality, item.Stage, item.When);
            AddLump(account with { Product = item.Product, Detail = LineDetails.Unallocated }, -cost);
            return 0;
        }

        var rate = decimal.Round(cost / total, 9);
        foreach (var (coordinator, quantity) in quantities.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            Add(item with { Party = new Party(coordinator), Estimated = demand.IsEstimated(coordinator) }, -Cents.Figure(quantity), rate);
        }

        return rate;
    }

    /// <summary>The lines, followed by the rounding that brings each party's charge to its share of the cents.</summary>
    public IReadOnlyList<LedgerLine> Close(Interval whole, SettlementStage stage)
    {
        // Rates have 9 decimals, so shares can miss what they recover by millionths of a dollar.
        Count(Item.OnAccount(Accounts.Neutrality, stage, whole), -Balance, 0);
        var members = totals
            .OrderBy(member => member.Key.Party.IsAccount)
            .ThenBy(member => member.Key.Party.Id, StringComparer.Ordinal)
            .ThenBy(member => member.Key.Charge, StringComparer.Ordinal)
            .ToList();
        foreach (var (member, due) in members.Zip(Cents.Apportion([.. members.Select(member => member.Value.Exact)])))
        {
            var item = new Item(member.Key.Party, member.Key.Charge, stage, whole) { Detail = LineDetails.Rounding };
            AddLump(item, due - member.Value.Billed);
        }

        return lines;
    }

    private decimal Add(Item item, decimal quantity, decimal price, bool keepZero = false)
    {
        if (quantity == 0 && !keepZero)
        {
            return 0;
        }

        var exact = quantity * price;
        lines.Add(item.Line(quantity, price));
        Count(item, exact, lines[^1].Amount);
        return exact;
    }

    private void Count(Item item, decimal exact, decimal billed)
    {
        var total = totals.GetValueOrDefault((item.Party, item.Charge));
        totals[(item.Party, item.Charge)] = (total.Exact + exact, total.Billed + billed);
        Balance += exact;
    }
}
