using System.Diagnostics;
using Azure.Core;
using Azure.Core.Pipeline;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>
/// Keeps a silo's requests to what the storage account takes. Azure does not queue what is over its limit: it answers 503. So requests
/// queue here, and the number under way halves when one is turned away and creeps back up as others succeed.
/// </summary>
internal sealed class BlobThrottle(StoreLink link) : HttpPipelinePolicy
{
    /// <summary>At 10 ms a request, three silos with this many reach a standard account's 20,000 a second.</summary>
    private const int MostUnderWay = 64;

    private const double GrowthPerSuccess = 0.25;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(400);

    private readonly Lock guard = new();
    private readonly Queue<TaskCompletionSource> waiting = new();
    private double allowed = MostUnderWay;
    private int underWay;
    private long halvedAt;

    public static bool IsBusy(int status) => status is StatusCodes.Status503ServiceUnavailable or StatusCodes.Status429TooManyRequests;

    public override void Process(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline) => ProcessNext(message, pipeline);

    public override async ValueTask ProcessAsync(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        await TakePlaceAsync();
        try
        {
            var began = Stopwatch.GetTimestamp();
            var pause = FirstPause;
            while (!await TrySendAsync(message, pipeline) && Stopwatch.GetElapsedTime(began) < ClusterSilo.TryTimeout)
            {
                // The place is kept during the pause, which holds back the queue as well. Jitter spreads the next tries.
                message.Response.ContentStream?.Dispose();
                await Task.Delay(pause * (1 + Random.Shared.NextDouble()) / 2, message.CancellationToken);
                pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
            }
        }
        finally
        {
            LeavePlace();
        }
    }

    private async Task<bool> TrySendAsync(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        link.ThrowIfLost();
        var sentAt = Stopwatch.GetTimestamp();
        await ProcessNextAsync(message, pipeline);
        var busy = IsBusy(message.Response.Status);
        lock (guard)
        {
            if (!busy)
            {
                allowed = Math.Min(MostUnderWay, allowed + GrowthPerSuccess);
            }
            else if (sentAt > halvedAt)
            {
                // Those that were sent together count as one refusal.
                allowed = Math.Max(1, allowed / 2);
                halvedAt = Stopwatch.GetTimestamp();
            }
        }

        return !busy;
    }

    private Task TakePlaceAsync()
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (guard)
        {
            waiting.Enqueue(turn);
            Admit();
        }

        return turn.Task;
    }

    private void LeavePlace()
    {
        lock (guard)
        {
            underWay--;
            Admit();
        }
    }

    private void Admit()
    {
        while (underWay + 1 <= allowed && waiting.TryDequeue(out var turn))
        {
            underWay++;
            turn.SetResult();
        }
    }
}
