using System.ComponentModel;
using Headroom.Market;
using Headroom.Operations;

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

    [Description("Needed for a price beyond that of lost load, which is otherwise taken for a slip.")]
    public bool Confirm { get; init; }

    [Description("Why, for the log of staff actions.")]
    public required string Reason { get; init; }
}

public sealed record AdministeredPriceRequest
{
    [Description("Left out: real time.")]
    public Timeframe Timeframe { get; init; } = Timeframe.RealTime;

    [Description("It applies to each period that starts from this instant and before the end.")]
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    [Description("Left out: every bus.")]
    public string? Bus { get; init; }

    [Description("Left out: the LMP.")]
    public string? Product { get; init; }

    [Description("$/MWh, or for a product $/MW per hour.")]
    public required double Price { get; init; }

    [Description("Needed for a price beyond that of lost load, which is otherwise taken for a slip.")]
    public bool Confirm { get; init; }

    [Description("Why, for the log of staff actions.")]
    public required string Reason { get; init; }
}

public sealed record RetryRequest(
    [property: Description("Why, for the log of staff actions.")] string Reason,
    [property: Description("Offers and load schedules to clear without.")] IReadOnlyList<SubmissionId>? LeaveOut = null);

public sealed record BillRequest(
    [property: Description("Why. Coordinators read it on their statements.")] string Reason,
    [property: Description("Posts the bill even if it fails the audit.")] bool DespiteAudit = false);

public sealed record BillExclusionsRequest(BillExclusions Exclusions, string Reason);

public sealed record RegisterChangeRequest(RegisterChange Change, string Reason);

public sealed record TelemetryRequest(IReadOnlyList<Telemetry> Readings, string Reason);
