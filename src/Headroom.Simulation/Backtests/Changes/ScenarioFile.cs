using Headroom.Formats;

namespace Headroom.Simulation;

/// <summary>The scenarios that a backtest plays beside its base. docs/backtest.md describes the file.</summary>
public sealed record ScenarioFile
{
    public const string FormatName = "headroom-scenarios/1";

    /// <summary>The id of the scenario that changes nothing.</summary>
    public const string Base = "base";

    private const int MostScenarios = 100;

    public string Format { get; init; } = FormatName;

    /// <summary>Resource → what it burns, in every scenario. It adds to what the input says, or takes its place.</summary>
    public IReadOnlyDictionary<string, StatedFuel> Fuels { get; init; } = new Dictionary<string, StatedFuel>();

    public IReadOnlyList<ScenarioChange> Scenarios { get; init; } = [];

    public static ScenarioFile Read(string path) => SavedText.Open(path, stream =>
    {
        var file = JsonText.Parse(SavedText.Read(stream), RecordReader.Read<ScenarioFile>);
        var check = new FieldChecks([], Periods: 1);
        check.Require(file.Format == FormatName, "format", $"'{file.Format}' must be '{FormatName}'.");
        check.Require(file.Scenarios.Count <= MostScenarios, "scenarios", $"lists {file.Scenarios.Count}; the limit is {MostScenarios}.");
        var taken = new HashSet<string> { Base };
        foreach (var (index, id) in file.Scenarios.Select(change => change.Id).Index())
        {
            check.Require(id.Length is > 0 and <= 100, $"scenarios[{index}].id", "must have from 1 to 100 characters.");
            check.Require(taken.Add(id), $"scenarios[{index}].id", $"'{id}' is taken. Each needs its own, and '{Base}' is always played.");
        }

        foreach (var (resource, fuel) in file.Fuels)
        {
            check.Between($"fuels.{resource}.co2TonnesPerMwh", fuel.Co2TonnesPerMwh, -100, 100);
        }

        check.ThrowIfAny();
        return file;
    });

    /// <summary>The base, and then each scenario.</summary>
    /// <param name="underRulebook">The base under the rulebook that a scenario names.</param>
    /// <exception cref="InputException">One names something that the input lacks, or makes a case that is not valid.</exception>
    public IReadOnlyList<NamedScenario> Apply(Scenario unchanged, Func<string, Scenario> underRulebook)
    {
        var resources = unchanged.Forecast(unchanged.FirstDay).Resources.Concat(Scenarios.SelectMany(change => change.NewResources));
        if (Fuels.Keys.Except(resources.Select(resource => resource.Id)).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"fuels.{unknown}", $"unknown resource '{unknown}'.");
        }

        Scenario Fuelled(Scenario scenario) => scenario with
        {
            Fuels = Fuels.Select(stated => KeyValuePair.Create(stated.Key, stated.Value.ToFuel()))
                .UnionBy(scenario.Fuels, fuel => fuel.Key).ToDictionary(),
        };
        NamedScenario Changed(ScenarioChange change)
        {
            try
            {
                return new(change.Id, change.Apply(Fuelled(change.Rulebook is { } name ? underRulebook(name) : unchanged)));
            }
            catch (InputException error)
            {
                throw ScenarioChange.Naming(change.Id, error);
            }
        }

        return [new(Base, Fuelled(unchanged)), .. Scenarios.Select(Changed)];
    }
}

public sealed record StatedFuel(string Fuel, double? Co2TonnesPerMwh = null)
{
    public Fuel ToFuel() => new(Fuel, Co2TonnesPerMwh is { } rate ? mw => rate * Math.Max(0, mw) : null);
}
