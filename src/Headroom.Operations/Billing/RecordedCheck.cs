namespace Headroom.Operations;

/// <summary>A call on a reserve or a test of it, as staff record it.</summary>
public sealed record RecordedCheck(string Id, ReserveCheck Check)
{
    private const int LongestDays = 92;

    /// <exception cref="InputException">With every problem found.</exception>
    public void Validate(MarketRegister register)
    {
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", Id);
        check.Known("resource", Check.Resource, register.Resources.Select(resource => resource.Id).ToHashSet(), "resource");
        check.Known("product", Check.Product, register.ProductIds(), "product");
        check.Span(Check.Start, Check.End);
        check.Require((Check.End - Check.Start).TotalDays <= LongestDays, "end", $"is more than {LongestDays} days after the start.");
        check.Mw("askedMw", Check.AskedMw);
        check.Mw("deliveredMw", Check.DeliveredMw);
        check.ThrowIfAny();
    }
}
