using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Grpc.Core;

namespace Headroom.Client;

/// <summary>Decides, for one call or stream, whether and when a failure is followed by another try.</summary>
internal sealed class Patience(Route route, ClientOptions options)
{
    private const double FirstPauseSeconds = 0.05, LongestPauseSeconds = 2;

    private long failingSince;
    private int failures;
    private bool renewedToken;

    public void Reset()
    {
        failures = 0;
        renewedToken = false;
    }

    /// <summary>Returns when it is time to try again, or throws <paramref name="error"/>.</summary>
    public async Task RecoverAsync(Leg leg, RpcException error, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();

        // One new token is tried. If that is refused too, it is not for having expired.
        if (error.StatusCode == StatusCode.Unauthenticated && route.RenewsToken && !renewedToken)
        {
            renewedToken = true;
            return;
        }

        failingSince = failures++ == 0 ? Stopwatch.GetTimestamp() : failingSince;
        var redirected = route.TryFollow(error);
        if (redirected && failures == 1)
        {
            return;
        }

        if (!(redirected || IsPassing(error)) || Stopwatch.GetElapsedTime(failingSince) >= options.RetryFor)
        {
            ExceptionDispatchInfo.Throw(error);
        }

        if (!redirected && error.StatusCode != StatusCode.ResourceExhausted)
        {
            route.Leave(leg);
        }

        // Jitter keeps the clients of a silo that has just come back from arriving together.
        var seconds =
            Math.Min(LongestPauseSeconds, FirstPauseSeconds * Math.Pow(2, failures - 1)) * (0.5 + (Random.Shared.NextDouble() / 2));
        await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation).ConfigureAwait(false);
    }

    /// <summary>A connection that breaks in mid-call surfaces under several codes, but always with its cause attached.</summary>
    private static bool IsPassing(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
        || error.Trailers.Get(Wire.RetryTrailer) is not null
        || error.Status.DebugException is IOException
            or HttpRequestException { HttpRequestError: not HttpRequestError.SecureConnectionError };
}
