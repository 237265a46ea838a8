namespace Headroom.Grains;

/// <summary>
/// Runs solves on threads of their own, real time first and then by gate. A solve counts only against those of its own timeframe or a
/// slower one, so a long day-ahead solve never keeps real time waiting. Nor does another market's real time, beyond a moment.
/// </summary>
internal sealed class SolveQueue(SolverSetup setup)
{
    private const int MostWaiting = 1_000;

    /// <summary>After this a real-time solve starts without a slot. A market has only one at a time, which bounds their number.</summary>
    private static readonly TimeSpan LongestRealTimeWait = TimeSpan.FromMilliseconds(500);

    private readonly Lock guard = new();
    private readonly PriorityQueue<(Timeframe Timeframe, TaskCompletionSource Turn), (int, DateTimeOffset)> waiting = new();
    private readonly List<Timeframe> running = [];

    public async Task<T> RunAsync<T>(Run run, Func<T> solve)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (guard)
        {
            if (waiting.Count >= MostWaiting && run.Timeframe != Timeframe.RealTime)
            {
                throw new RefusalException(Refusal.Unavailable, $"{MostWaiting} solves are already waiting.");
            }

            waiting.Enqueue((run.Timeframe, turn), (-(int)run.Timeframe, run.Gate));
            Admit();
        }

        await turn.Task.WaitAsync(run.Timeframe == Timeframe.RealTime ? LongestRealTimeWait : Timeout.InfiniteTimeSpan)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (guard)
        {
            if (waiting.Remove((run.Timeframe, turn), out _, out _))
            {
                running.Add(run.Timeframe);
            }
        }

        try
        {
            return await Task.Factory.StartNew(solve, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            lock (guard)
            {
                running.Remove(run.Timeframe);
                Admit();
            }
        }
    }

    private void Admit()
    {
        while (waiting.TryPeek(out var next, out _) && running.Count(timeframe => timeframe >= next.Timeframe) < setup.Slots)
        {
            waiting.Dequeue();
            running.Add(next.Timeframe);
            next.Turn.SetResult();
        }
    }
}
