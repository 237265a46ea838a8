using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>Options whose errors name the flag, the value and the rule. Each is null when it is not given.</summary>
internal static class Flag
{
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var members = EnumNames.MembersOf(typeof(T));
        return Parsed(name, description, string.Join('|', members.Keys), $"one of {string.Join(", ", members.Keys)}", text =>
            (T?)members.GetValueOrDefault(text));
    }

    public static Option<double?> Number(string name, string description, double least, double most) =>
        Parsed<double>(name, description, "number", $"a number from {least} to {most}", text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
                ? value
                : null);

    public static Option<decimal?> Dollars(string name, string description) =>
        Parsed<decimal>(name, description, "dollars", "an amount such as 1250.50", text => decimal.TryParse(
            text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
            ? value : null);

    public static Option<int?> Whole(string name, string description, int least, int most) =>
        Parsed<int>(name, description, "n", $"a whole number from {least} to {most}", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value : null);

    public static Option<DateOnly?> Date(string name, string description) =>
        Parsed<DateOnly>(name, description, "yyyy-mm-dd", "a date such as 2020-07-15", text =>
            DateOnly.TryParseExact(text, "yyyy-M-d", out var day) ? day : null);

    public static Option<DateTimeOffset?> Instant(string name, string description) =>
        Parsed<DateTimeOffset>(name, description, "instant", "an instant with its offset, such as 2026-03-08T14:00Z", text =>
            DateTimeOffset.TryParseExact(
                text.Replace("Z", "+00:00"), ["yyyy-MM-dd'T'HH:mmzzz", "yyyy-MM-dd'T'HH:mm:sszzz"], null, default, out var at)
                ? at
                : null);

    /// <summary>Refuses a path that no file can be written at, or that holds the input, before a long solve and not after it.</summary>
    public static void RequireFilePlace(ParseResult parsed, Option<string?> flag, string? input)
    {
        if (parsed.GetValue(flag) is not { } path)
        {
            return;
        }

        if (path == "" || Directory.Exists(path) || Directory.GetParent(path)?.Exists != true)
        {
            throw new InputException(flag.Name, $"'{path}' must name a file in a folder that exists.");
        }

        if (UserFile.IsPartOf(path, input))
        {
            throw new InputException(flag.Name, $"'{path}' would overwrite the input.");
        }
    }

    private static Option<T?> Parsed<T>(string name, string description, string helpName, string rule, Func<string, T?> parse)
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            var value = parse(result.Tokens[0].Value);
            if (value is null)
            {
                result.AddError($"{name}: '{result.Tokens[0].Value}' must be {rule}.");
            }

            return value;
        }

        return new(name) { Description = description, HelpName = helpName, Arity = ArgumentArity.ExactlyOne, CustomParser = Parse };
    }
}
