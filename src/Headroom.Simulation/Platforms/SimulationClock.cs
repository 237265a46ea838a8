using System.Text.Json;

namespace Headroom.Simulation;

/// <summary>
/// The market's time in a simulation. It stands still until it is set. With a folder it notes each new time there before it shows
/// it, so a simulation that was killed goes on from a moment that nothing in the store has passed.
/// </summary>
public sealed class SimulationClock : TimeProvider
{
    private const string FileName = "simulation.json";

    private readonly string? file;
    private volatile Bookmark bookmark;

    private SimulationClock(string? file, Bookmark bookmark) => (this.file, this.bookmark) = (file, bookmark);

    /// <param name="scenario">A digest of all that is to be played, which a kept store must match.</param>
    public static SimulationClock Open(string? folder, string scenario, DateTimeOffset start)
    {
        var clock = new SimulationClock(folder is null ? null : Path.Combine(folder, FileName), new(scenario, start));
        try
        {
            if (File.Exists(clock.file))
            {
                clock.bookmark = JsonSerializer.Deserialize<Bookmark>(File.ReadAllBytes(clock.file), JsonSerializerOptions.Web) is { } kept
                    && kept.Scenario == scenario
                    ? kept
                    : throw new InputException(
                        "--data",
                        $"'{folder}' holds a simulation of other input or flags. Use those, or another folder. If an earlier release made "
                        + "it with its own example or rulebook, 'headroom serve --data' opens it, and that release can finish it.");
            }
            else if (folder is not null)
            {
                // A fast clock would close the gates of a real market.
                if (Directory.CreateDirectory(folder).EnumerateFiles("*.db").Any())
                {
                    throw new InputException("--data", $"'{folder}' holds a store that no simulation made. Choose another folder.");
                }

                clock.Keep(clock.bookmark);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or JsonException)
        {
            throw new InputException("--data", $"'{folder}' cannot be used. {error.Message}");
        }

        return clock;
    }

    public override DateTimeOffset GetUtcNow() => bookmark.Now;

    /// <summary>An earlier time changes nothing.</summary>
    public void AdvanceTo(DateTimeOffset now)
    {
        if (now > bookmark.Now)
        {
            Keep(bookmark with { Now = now });
        }
    }

    private void Keep(Bookmark next)
    {
        if (file is not null)
        {
            using (var draft = File.Create($"{file}.new"))
            {
                JsonSerializer.Serialize(draft, next, JsonSerializerOptions.Web);
                draft.Flush(flushToDisk: true);
            }

            File.Move($"{file}.new", file, overwrite: true);
        }

        bookmark = next;
    }

    private sealed record Bookmark(string Scenario, DateTimeOffset Now);
}
