using System.Text.Json.Serialization;

namespace Headroom.Market;

public sealed record Contract
{
    public required string Id { get; init; }

    public required ContractKind Kind { get; init; }

    /// <summary>Of a contract for forward reserve.</summary>
    public string? Product { get; init; }

    public required string Resource { get; init; }

    public required string Coordinator { get; init; }

    public required DateOnly FirstDay { get; init; }

    public required DateOnly LastDay { get; init; }

    /// <summary>Dollars for a whole month in good standing.</summary>
    public decimal MonthlyPrice { get; init; }

    /// <summary>Of a must-run contract: $/MWh while staff hold the unit online.</summary>
    public double? EnergyPrice { get; init; }

    public double Mw { get; init; }

    public double Mvar { get; init; }

    /// <summary>The tests that stop its payment on a day: each one that was never made, was last failed, or is overdue.</summary>
    /// <param name="tests">In the order in which they were recorded. Those of other resources are ignored.</param>
    public IEnumerable<ContractTestKind> TestsLacking(DateOnly day, IEnumerable<ContractTest> tests, ContractRules rules) =>
        from required in rules.Required(Kind)
        let latest = tests.Where(test => test.Resource == Resource && test.Kind == required.Kind && test.Day <= day)
            .OrderBy(test => test.Day).LastOrDefault()
        where latest is not { Passed: true } || day > latest.Day.AddMonths(required.Months)
        select required.Kind;
}

/// <summary>A test belongs to the resource, so one that was passed before a contract began counts.</summary>
public sealed record ContractTest(string Resource, ContractTestKind Kind, DateOnly Day, bool Passed);

[JsonConverter(typeof(JsonStringEnumConverter<ContractTestKind>))]
public enum ContractTestKind
{
    /// <summary>Starting with no supply from the grid.</summary>
    [JsonStringEnumMemberName("start")]
    Start,

    [JsonStringEnumMemberName("lineEnergising")]
    LineEnergising,

    [JsonStringEnumMemberName("loadCarrying")]
    LoadCarrying,

    [JsonStringEnumMemberName("reactivePower")]
    ReactivePower,
}

/// <summary>How many months each test is good for.</summary>
public sealed record ContractRules
{
    public int StartTestMonths { get; init; } = 6;

    public int LineTestMonths { get; init; } = 36;

    public int LoadTestMonths { get; init; } = 72;

    public int ReactiveTestMonths { get; init; } = 12;

    /// <summary>The products that may be bought for months ahead. Null is none.</summary>
    public IReadOnlyList<string>? ForwardProducts { get; init; }

    internal IReadOnlyList<(ContractTestKind Kind, int Months)> Required(ContractKind kind) => kind switch
    {
        ContractKind.BlackStart =>
        [
            (ContractTestKind.Start, StartTestMonths),
            (ContractTestKind.LineEnergising, LineTestMonths),
            (ContractTestKind.LoadCarrying, LoadTestMonths),
        ],
        ContractKind.VoltageSupport => [(ContractTestKind.ReactivePower, ReactiveTestMonths)],
        _ => [],
    };
}
