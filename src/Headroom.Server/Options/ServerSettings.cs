using System.Collections;
using System.ComponentModel;
using System.Text.Json;
using Headroom.Market;
using Microsoft.Extensions.Configuration;

namespace Headroom.Server;

/// <summary>
/// Reads <see cref="ServerOptions"/> from a JSON file and then from variables such as <c>Headroom__Cluster__Postgres</c>.
/// </summary>
public static class ServerSettings
{
    /// <exception cref="InputException">The file cannot be read, or a setting is unknown or of the wrong type.</exception>
    public static ServerOptions Read(string? file)
    {
        var sources = new ConfigurationBuilder();
        try
        {
            using var json = file is null ? null : File.OpenRead(file);
            var settings = (json is null ? sources : sources.AddJsonStream(json)).AddEnvironmentVariables("Headroom__").Build();
            return Problems(settings, typeof(ServerOptions)).ToList() is [_, ..] problems
                ? throw new InputException(problems)
                : settings.Get<ServerOptions>() ?? new ServerOptions();
        }
        catch (JsonException error)
        {
            // The parser's own message can quote a connection string.
            throw new InputException(file!, $"is not valid JSON, at line {error.LineNumber + 1}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException or InvalidOperationException
            or ArgumentException)
        {
            throw new InputException(file ?? "", error.Message);
        }
    }

    /// <summary>The binder passes over a misspelt name or a value in a section's place, which could silently leave out TLS.</summary>
    private static IEnumerable<InputProblem> Problems(IConfiguration settings, Type type)
    {
        var known = type.GetProperties()
            .ToDictionary(setting => setting.Name, setting => setting.PropertyType, StringComparer.OrdinalIgnoreCase);
        var entries = type.IsGenericType ? type.GenericTypeArguments[1] : null;
        return settings.GetChildren().SelectMany(setting => (entries ?? known.GetValueOrDefault(setting.Key)) switch
        {
            null => [new(setting.Path, $"is not a setting. Here there are: {string.Join(", ", known.Keys)}")],
            var section when section.Assembly == typeof(ServerOptions).Assembly || section.IsAssignableTo(typeof(IDictionary)) =>
                string.IsNullOrEmpty(setting.Value)
                ? Problems(setting, section)
                : [new(setting.Path, "is a group of settings, not one value")],
            _ when setting.Value is null => [new(setting.Path, "needs one value")],
            var value => TypeDescriptor.GetConverter(value).IsValid(setting.Value)
                ? []
                : [new InputProblem(setting.Path, $"'{setting.Value}' is not {Describe(value)}")],
        });
    }

    private static string Describe(Type type) =>
        type == typeof(bool) ? "true or false"
        : type == typeof(int) || type == typeof(int?) ? "a whole number"
        : type == typeof(double) ? "a number"
        : "an address";
}
