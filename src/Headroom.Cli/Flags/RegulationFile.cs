using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

/// <summary>
/// A file of fast measurements, in order of time, with the columns <c>RESOURCE.signal</c> and <c>RESOURCE.response</c> for each unit. It
/// holds one instant in memory at a time.
/// </summary>
internal sealed class RegulationFile(string path, string timeZone)
{
    private const string Signal = ".signal", Response = ".response";

    private readonly LoadSampleFile file = new(path, timeZone);

    public IEnumerable<string> Warnings => file.Warnings;

    public static Argument<string> Argument() =>
        new("FILE") { Description = "A CSV with time, and RESOURCE.signal and RESOURCE.response in MW for each unit." };

    /// <summary>Reads it all once, so that a fault near its end is found before any of it is sent.</summary>
    /// <returns>The units that it names.</returns>
    public IReadOnlyCollection<string> Check() => file.Naming(() =>
    {
        var columns = Instants().SelectMany(instant => instant).Select(sample => sample.Customer).Distinct().ToList();
        if (columns.Find(column => (Unit(column, Signal) ?? Unit(column, Response)) is null) is { } other)
        {
            throw new InputException(other, $"is neither RESOURCE{Signal} nor RESOURCE{Response}.");
        }

        // A heading that is misspelt, or a column that cannot be read, would otherwise score its unit 0 or not at all.
        List<string> Units(string suffix) => [.. columns.Select(column => Unit(column, suffix)).OfType<string>()];
        foreach (var (has, lacks) in new[] { (Signal, Response), (Response, Signal) })
        {
            if (Units(has).Except(Units(lacks)).FirstOrDefault() is { } unit)
            {
                throw new InputException("", $"'{unit}{has}' has figures, but '{unit}{lacks}' has none.");
            }
        }

        return columns.Count > 0 ? Units(Signal) : throw new InputException("", $"no column such as 'G1{Signal}' has a figure.");
    });

    public IEnumerable<RegulationSample> Samples() =>
        from instant in Instants()
        let responses = instant.ToLookup(sample => Unit(sample.Customer, Response), sample => (double?)sample.Mw)
        from sample in instant
        let unit = Unit(sample.Customer, Signal)
        where unit is not null
        select new RegulationSample(unit, sample.Time, sample.Mw, responses[unit].FirstOrDefault());

    private static string? Unit(string column, string suffix) =>
        column.EndsWith(suffix, StringComparison.OrdinalIgnoreCase) ? column[..^suffix.Length] : null;

    private IEnumerable<List<LoadSample>> Instants()
    {
        var before = DateTimeOffset.MinValue;
        foreach (var (time, instant) in Consecutive.Groups(file, sample => sample.Time))
        {
            yield return time > before
                ? instant
                : throw new InputException("time", $"{time:u} follows {before:u}. The rows must be in order of time.");
            before = time;
        }
    }
}
