using System.Globalization;

namespace Headroom.Simulation;

/// <summary>Scenarios side by side. The first is the base, from which the others' differences are taken.</summary>
public sealed class Comparison(IReadOnlyList<ScenarioOutcome> outcomes)
{
    private const double Cent = 0.01;

    private static readonly (Measure Cost, Measure Gap, string Name)[] Costs =
        [(Measure.DayAheadCost, Measure.DayAheadGap, "day-ahead cost"), (Measure.ProductionCost, Measure.ProductionGap, "production cost")];

    public IReadOnlyList<ScenarioOutcome> Outcomes => outcomes;

    /// <summary>Most energy first.</summary>
    public IReadOnlyList<string> Fuels =>
    [
        .. outcomes.SelectMany(outcome => outcome.Days).SelectMany(day => day.FuelMwh).Where(fuel => fuel.Value != 0)
            .Select(fuel => fuel.Key).Distinct().OrderByDescending(outcomes[0].FuelMwh),
    ];

    /// <summary>A column for each scenario, and after each but the first its difference.</summary>
    public IReadOnlyList<string> Headings =>
        [.. outcomes.SelectMany((outcome, index) => index == 0 ? [outcome.Id] : new[] { outcome.Id, "change" })];

    /// <summary>Each row is a label, and then a cell for each of <see cref="Headings"/>.</summary>
    public IReadOnlyList<(string Title, IReadOnlyList<string[]> Rows)> Tables
    {
        get
        {
            var known = Measure.All.Where(measure => outcomes.Any(outcome => outcome.Figure(measure) is not null));
            var coordinators = outcomes.SelectMany(outcome => outcome.Result.Statements.Keys).Distinct();
            return
            [
                ("Totals", [.. known.Select(measure => Row(measure.Label, measure.Decimals, outcome => outcome.Figure(measure)))]),
                ("Paid to each coordinator, $", [.. coordinators.Select(id => Row(id, 2, outcome => (double)outcome.Payment(id)))]),
                ("Energy by fuel, MWh", [.. Fuels.Select(fuel => Row(fuel, 1, outcome => outcome.FuelMwh(fuel)))]),
            ];
        }
    }

    /// <summary>One for each difference in cost that the solver's gap could account for.</summary>
    public IEnumerable<string> Caveats =>
        from outcome in outcomes.Skip(1)
        from cost in Costs
        where IsWithinGap(outcome, cost.Cost, cost.Gap)
        select $"The {cost.Name} of '{outcome.Id}' differs by ${Figure(Math.Abs(Difference(outcome, cost.Cost)), 2)}, which is smaller "
            + $"than the solver's gap of ${Figure(Gap(outcome, cost.Gap), 2)}. Lower --gap before you rely on it.";

    /// <summary>For JSON.</summary>
    public IReadOnlyList<ScenarioFigures> Figures =>
    [
        .. outcomes.Select((outcome, index) => new ScenarioFigures(
            outcome.Id,
            Measure.All.Where(measure => outcome.Figure(measure) is not null)
                .ToDictionary(measure => measure.Id, measure => Math.Round(outcome.Figure(measure)!.Value, 6)),
            [.. Costs.Where(cost => index > 0 && IsWithinGap(outcome, cost.Cost, cost.Gap)).Select(cost => cost.Cost.Id)],
            Fuels.ToDictionary(fuel => fuel, fuel => Math.Round(outcome.FuelMwh(fuel), 6)),
            [.. outcome.Congestion],
            outcome.Result.Statements,
            outcome.Result.Accounts,
            outcome.Result.Runs,
            outcome.Result.Warnings)),
    ];

    internal static string Figure(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture);

    private double Difference(ScenarioOutcome outcome, Measure cost) => outcome.Figure(cost)!.Value - outcomes[0].Figure(cost)!.Value;

    /// <summary>Each cost lies above its optimum by at most its own gap, so the larger gap bounds the error of a difference.</summary>
    private double Gap(ScenarioOutcome outcome, Measure gap) => Math.Max(outcome.Figure(gap)!.Value, outcomes[0].Figure(gap)!.Value);

    private bool IsWithinGap(ScenarioOutcome outcome, Measure cost, Measure gap) =>
        Gap(outcome, gap) >= Cent && Math.Abs(Difference(outcome, cost)) < Gap(outcome, gap);

    private string[] Row(string label, int decimals, Func<ScenarioOutcome, double?> figure)
    {
        string Cell(double? value) => value is { } known ? Figure(known, decimals) : "";
        var first = figure(outcomes[0]);
        return [label, Cell(first), .. outcomes.Skip(1).Select(figure).SelectMany(own => new[] { Cell(own), Cell(own - first) })];
    }
}

/// <param name="WithinGap">The costs whose difference from the base is smaller than the solver's gap.</param>
public sealed record ScenarioFigures(
    string Id,
    IReadOnlyDictionary<string, double> Measures,
    IReadOnlyList<string> WithinGap,
    IReadOnlyDictionary<string, double> FuelMwh,
    IReadOnlyList<LineCongestion> Congestion,
    IReadOnlyDictionary<string, IReadOnlyDictionary<string, decimal>> Statements,
    IReadOnlyDictionary<string, decimal> Accounts,
    RunCounts? Runs,
    IReadOnlyList<string> Warnings);
