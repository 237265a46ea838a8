using System.ComponentModel;
using Headroom.Market;

namespace Headroom.Admin;

public sealed record Intervention([property: Description("Why, for the log of staff actions.")] string Reason);

public sealed record PriceCorrectionRequest
{
    [Description("Counted from 1, among the periods that the run settles.")]
    public required int Period { get; init; }

    [Description("Left out: every bus.")]
    public string? Bus { get; init; }

    [Description("Left out: the LMP.")]
    public string? Product { get; init; }

    [Description("$/MWh, or for a product $/MW per hour.")]
    public required double Price { get; init; }

    [Description("Why, for the log of staff actions.")]
    public required string Reason { get; init; }
}
