namespace Headroom.Operations;

/// <summary>Where a coordinator's credit stands. Unlike on a statement, dollars are positive when the coordinator owes them.</summary>
/// <param name="Owed">All its statements and entries, less its payments.</param>
/// <param name="Unpaid">The part of that which is on invoices.</param>
/// <param name="Overdue">The part of that whose due day has passed.</param>
public sealed record CreditReport(
    string Coordinator, CreditAccount Account, decimal Owed, decimal Unpaid, decimal Overdue, IReadOnlyList<ExposureItem> Items)
{
    public decimal Exposure => Items.Sum(item => item.Amount);

    /// <summary>For staff, who may not see an offer before its gate: open offers and schedules are one sum.</summary>
    public CreditReport WithBidsSealed()
    {
        var byIsBid = Items.ToLookup(item => item.Source is ExposureSources.Offer or ExposureSources.Schedule);
        return this with { Items = [.. byIsBid[false], new(ExposureSources.Offer, "", byIsBid[true].Sum(item => item.Amount))] };
    }
}

/// <summary>One part of an exposure. Where it has a risk, its amount is its MWh × that risk's reference price, to the cent.</summary>
/// <param name="Source">One of <see cref="ExposureSources"/>.</param>
/// <param name="Subject">The resource, trading day or pledge. Empty for the coordinator as a whole.</param>
public sealed record ExposureItem(string Source, string Subject, decimal Amount)
{
    public Risk? Risk { get; init; }

    public decimal? Mwh { get; init; }

    public decimal? Price { get; init; }

    internal static ExposureItem Of(string source, string subject, Risk risk, double mwh, CreditCalendar calendar)
    {
        var quantity = decimal.Round((decimal)mwh, 6);
        var price = calendar.PriceOf(risk);
        return new(source, subject, Money.Cents(quantity * price)) { Risk = risk, Mwh = quantity, Price = price };
    }
}

public static class ExposureSources
{
    /// <summary>Statements of days that are billed with their meters, and account entries.</summary>
    public const string Owed = "owed";

    /// <summary>What a day that is not yet billed with its meters has charged, beyond the demand in its position.</summary>
    public const string Charged = "charged";

    public const string Position = "position";
    public const string Offer = "offer";
    public const string Schedule = "schedule";
    public const string Trade = "trade";
    public const string Pledge = "pledge";
}
