using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>The energy through a meter over an interval of any length.</summary>
/// <param name="Subject">The id of a resource or, if <paramref name="IsLoad"/>, of a load.</param>
/// <param name="Mwh">Signed like an award: a generator's output, a load's or demand's consumption, a store's discharge less charge.</param>
public sealed record MeterReading(string Subject, bool IsLoad, DateTimeOffset Start, DateTimeOffset End, double Mwh);

/// <summary>What a resource was doing at an instant.</summary>
/// <param name="Mw">Signed like an award.</param>
public sealed record TelemetrySample(string Resource, DateTimeOffset Time, double Mw);

/// <summary>
/// A deal between two coordinators, at a price that is their own affair. The seller delivers energy at <see cref="Bus"/>, or takes over
/// the buyer's obligation in <see cref="Product"/>: exactly one of the two is set.
/// </summary>
public sealed record Trade(string Id, string Seller, string Buyer, DateTimeOffset Start, DateTimeOffset End, double Mw)
{
    public string? Bus { get; init; }

    public string? Product { get; init; }

    /// <summary>The market whose price settles traded energy.</summary>
    public Timeframe Timeframe { get; init; }
}

/// <summary>A call on a reserve, or a test of it. What was not delivered loses its payment from the start to the end.</summary>
public sealed record ReserveCheck(
    ReserveCheckKind Kind, string Resource, string Product, DateTimeOffset Start, DateTimeOffset End, double AskedMw, double DeliveredMw);

[JsonConverter(typeof(JsonStringEnumConverter<ReserveCheckKind>))]
public enum ReserveCheckKind
{
    [JsonStringEnumMemberName("call")]
    Call,

    [JsonStringEnumMemberName("test")]
    Test,
}

/// <summary>
/// Replaces a published price in each of a market's periods that starts from <paramref name="Start"/> and before the end.
/// </summary>
public sealed record PriceCorrection(Timeframe Timeframe, DateTimeOffset Start, DateTimeOffset End, double Price)
{
    /// <summary>Null is every bus.</summary>
    public string? Bus { get; init; }

    /// <summary>Null is the LMP.</summary>
    public string? Product { get; init; }

    /// <summary>Null is every run of the timeframe.</summary>
    public IntradaySession? Session { get; init; }

    internal bool IsFor(Timeframe timeframe, IntradaySession? session) => Timeframe == timeframe && (Session ?? session) == session;
}

/// <summary>Staff held a unit online under its must-run contract, so its energy earns <paramref name="Price"/> in $/MWh.</summary>
public sealed record MustRunCall(string Contract, string Resource, DateTimeOffset Start, DateTimeOffset End, double Price);

/// <summary>One day-ahead period of a contract for forward reserve.</summary>
public sealed record ForwardReserve
{
    public required string Contract { get; init; }

    public required string Coordinator { get; init; }

    public required string Resource { get; init; }

    public required string Bus { get; init; }

    public required string Product { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required double Mw { get; init; }

    /// <summary>The part of <see cref="Mw"/> that did not stand ready.</summary>
    public double ShortMw { get; init; }

    /// <summary>The contract's monthly price, in $/MW per hour.</summary>
    public required double Price { get; init; }
}

/// <summary>A transmission right through an unbroken stretch of its hours, less whatever of it has been sold back.</summary>
public sealed record RightInForce(
    string Id, string Coordinator, string Source, string Sink, DateTimeOffset Start, DateTimeOffset End, double Mw);

/// <summary>A customer's load at an instant, from a meter that is read every 30 seconds or 2 minutes.</summary>
public readonly record struct LoadSample(string Customer, DateTimeOffset Time, double Mw);
