using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace Headroom.Resilience.Tests;

/// <summary>One <c>headroom serve</c>, which keeps its ports and its log when it is started again.</summary>
/// <param name="looseClock">Its system clock is libfaketime's, which <see cref="SetClock"/> steps.</param>
internal sealed class ServerProcess(IReadOnlyDictionary<string, string> settings, bool looseClock = false) : IAsyncDisposable
{
    private static readonly HttpClient Probes = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Staff.TryTimeout };

    private readonly string? clockFile = looseClock ? Path.GetTempFileName() : null;
    private readonly int listenPort = Ports.Reserve();
    private readonly SemaphoreSlim starting = new(1);
    private Process? process;

    public Uri Http { get; } = new($"http://127.0.0.1:{Ports.Reserve()}");

    public Uri Grpc { get; } = new($"http://127.0.0.1:{Ports.Reserve()}");

    public int SiloPort { get; } = Ports.Reserve();

    /// <summary>What the other silos reach this one through. Null for the embedded store.</summary>
    public FaultProxy? Inbound { get; private set; }

    public int ProcessId => process!.Id;

    /// <summary>Set by the start that made the store's first key.</summary>
    public string? AdminKey { get; private set; }

    /// <summary>Standard error, from every start.</summary>
    public ConcurrentQueue<string> Log { get; } = new();

    public bool HasExited => process?.HasExited != false;

    /// <param name="since">How many lines to pass over.</param>
    public bool HasLogged(string words, int since) => Log.Skip(since).Any(line => line.Contains(words, StringComparison.Ordinal));

    /// <summary>Null if it does not answer.</summary>
    public async Task<bool?> IsReadyAsync()
    {
        try
        {
            using var answer = await Probes.GetAsync(new Uri(Http, "/health/ready"));
            return answer.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return null;
        }
    }

    /// <param name="offset">From the real time. It takes effect within a second or two.</param>
    public void SetClock(TimeSpan offset)
    {
        File.WriteAllText($"{clockFile}.new", offset.TotalSeconds.ToString("+0;-0", CultureInfo.InvariantCulture));
        File.Move($"{clockFile}.new", clockFile!, overwrite: true);
    }

    /// <summary>Starts it unless it is running, and waits until it listens or has exited.</summary>
    public async Task StartAsync()
    {
        await starting.WaitAsync();
        try
        {
            if (HasExited)
            {
                await LaunchAsync().WaitAsync(Staff.Patience);
            }
        }
        finally
        {
            starting.Release();
        }
    }

    /// <summary>SIGKILL.</summary>
    public Task KillAsync()
    {
        process?.Kill();
        return process?.WaitForExitAsync() ?? Task.CompletedTask;
    }

    /// <summary>SIGTERM.</summary>
    /// <returns>The exit status.</returns>
    public async Task<int> StopAsync()
    {
        await process!.SignalAsync("TERM");
        await process!.WaitForExitAsync().WaitAsync(Staff.Patience);
        return process.ExitCode;
    }

    public Task FreezeAsync() => process!.SignalAsync("STOP");

    public Task ThawAsync() => process!.SignalAsync("CONT");

    public Task SetDiskAsync(bool full) => process!.SetDiskAsync(full);

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        process?.Dispose();
        starting.Dispose();
        Inbound?.Dispose();
        if (clockFile is not null)
        {
            File.Delete(clockFile);
        }
    }

    private async Task LaunchAsync()
    {
        var start = Child.Command("serve", "--urls", $"{Http}", "--grpc-port", $"{Grpc.Port}");
        foreach (var (name, value) in settings)
        {
            start.Environment[$"Headroom__{name}"] = value;
        }

        if (!settings.ContainsKey("Data"))
        {
            Inbound ??= new FaultProxy(listenPort, isWrite: _ => false, SiloPort);
            start.Environment["Headroom__Cluster__SiloPort"] = $"{SiloPort}";
            start.Environment["Headroom__Cluster__SiloListenPort"] = $"{listenPort}";
        }

        if (clockFile is not null)
        {
            SetClock(TimeSpan.Zero);
            start.UseClock(clockFile);
        }

        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) => Log.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        while (await process.StandardOutput.ReadLineAsync() is { } line && !line.StartsWith("gRPC", StringComparison.Ordinal))
        {
            AdminKey ??= line.Split(' ').FirstOrDefault(word => word.StartsWith("hrk_", StringComparison.Ordinal));
        }
    }
}
