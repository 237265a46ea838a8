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
        var answered = new Dictionary<string, bool>();
        foreach (var sample in Samples())
        {
            answered[sample.Resource] = answered.GetValueOrDefault(sample.Resource) || sample.ResponseMw is not null;
        }

        // A heading that is misspelt would otherwise score its unit 0.
        return answered.Count == 0 ? throw new InputException("", $"no column such as 'G1{Signal}' has a figure.")
            : answered.FirstOrDefault(unit => !unit.Value).Key is { } silent
                ? throw new InputException("", $"'{silent}{Signal}' has figures, but '{silent}{Response}' has none.")
            : answered.Keys;
    });

    public IEnumerable<RegulationSample> Samples()
    {
        var before = DateTimeOffset.MinValue;
        foreach (var (time, instant) in Consecutive.Groups(file, sample => sample.Time))
        {
            before = time > before
                ? time
                : throw new InputException("time", $"{time:u} follows {before:u}. The rows must be in order of time.");
            foreach (var sample in Paired(instant))
            {
                yield return sample;
            }
        }
    }

    private static IEnumerable<RegulationSample> Paired(List<LoadSample> instant)
    {
        static string? Unit(LoadSample sample, string suffix) =>
            sample.Customer.EndsWith(suffix, StringComparison.OrdinalIgnoreCase) ? sample.Customer[..^suffix.Length] : null;
        if (instant.Find(sample => (Unit(sample, Signal) ?? Unit(sample, Response)) is null).Customer is { } other)
        {
            throw new InputException(other, $"is neither RESOURCE{Signal} nor RESOURCE{Response}.");
        }

        var responses = instant.ToLookup(sample => Unit(sample, Response), sample => (double?)sample.Mw);
        return from sample in instant
               let unit = Unit(sample, Signal)
               where unit is not null
               select new RegulationSample(unit, sample.Time, sample.Mw, responses[unit].FirstOrDefault());
    }
}
