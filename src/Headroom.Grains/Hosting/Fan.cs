namespace Headroom.Grains;

public static class Fan
{
    /// <summary>Enough calls at once to fill a group commit, and few enough that none waits near its time-out.</summary>
    private const int Width = 1_000;

    /// <summary>For calls that each write: at 40 writes a second, the last of these still has its answer in good time.</summary>
    private const int WritingWidth = 256;

    private const int MostTries = 4;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(200);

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

    /// <summary>
    /// For calls that may be repeated. One that fails is tried again by itself after a growing pause, while the others go on. Once one has
    /// failed for good no more are begun.
    /// </summary>
    public static async Task<List<TAnswer>> UntilDoneAsync<T, TAnswer>(IEnumerable<T> items, Func<T, Task<TAnswer>> call)
    {
        var all = items.ToList();
        var answers = new TAnswer[all.Count];
        await UntilDoneAsync(all.Index(), async one => { answers[one.Index] = await call(one.Item); });
        return [.. answers];
    }

    public static Task UntilDoneAsync<T>(IEnumerable<T> items, Func<T, Task> call) => Parallel.ForEachAsync(
        items,
        new ParallelOptions { MaxDegreeOfParallelism = WritingWidth, TaskScheduler = TaskScheduler.Current },
        async (item, othersFailed) =>
        {
            for (var tries = 1; ; tries++)
            {
                try
                {
                    await call(item);
                    return;
                }
                catch (Exception error) when (tries < MostTries && MayPass(error))
                {
                    await Task.Delay(FirstPause * (1 << (tries - 1)), othersFailed);
                }
            }
        });

    private static bool MayPass(Exception error) =>
        error is not (InputException or RefusalException { Kind: not Refusal.Unavailable }) && error.PermanentStoreFailure() is null;
}
