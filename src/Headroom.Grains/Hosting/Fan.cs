namespace Headroom.Grains;

public static class Fan
{
    /// <summary>Enough calls at once to fill a group commit, and few enough that none waits near its time-out.</summary>
    private const int Width = 1_000;

    /// <summary>Makes a call for each item, and returns the answers in the same order.</summary>
    public static async Task<List<TAnswer>> OutAsync<T, TAnswer>(IEnumerable<T> items, Func<T, Task<TAnswer>> call)
    {
        var answers = new List<TAnswer>();
        foreach (var chunk in items.Chunk(Width))
        {
            answers.AddRange(await Task.WhenAll(chunk.Select(call)));
        }

        return answers;
    }

    public static async Task OutAsync<T>(IEnumerable<T> items, Func<T, Task> call)
    {
        foreach (var chunk in items.Chunk(Width))
        {
            await Task.WhenAll(chunk.Select(call));
        }
    }
}
