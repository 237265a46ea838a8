using System.Globalization;

namespace Headroom.Benchmarks;

/// <summary>A benchmark's arguments, each NAME=VALUE.</summary>
internal sealed class Settings(string[] arguments)
{
    private readonly Dictionary<string, string> values =
        arguments.Select(argument => argument.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[^1]);

    public double this[string name, double otherwise] =>
        Text(name) is { } value ? double.Parse(value, CultureInfo.InvariantCulture) : otherwise;

    public string? Text(string name) => values.GetValueOrDefault(name);
}
