using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Headroom.Tests.Support;

public enum Fault
{
    None,

    /// <summary>The write fails and has not landed.</summary>
    Before,

    /// <summary>The write lands, and its writer is told that it failed.</summary>
    After,
}

/// <summary>
/// Stands between clients and a server on loopback. It can cut a connection just before or just after a write lands, stall connections
/// without closing them, and turn HTTP requests away as Azure Storage does over its limit.
/// </summary>
internal sealed class FaultProxy : IDisposable
{
    /// <summary>For <see cref="Stalled"/>.</summary>
    public const int Everyone = -1, NoOne = 0;

    private static readonly byte[] Busy = Encoding.ASCII.GetBytes(
        "HTTP/1.1 503 Server Busy\r\nx-ms-error-code: ServerBusy\r\nContent-Length: 0\r\nConnection: close\r\n\r\n");

    private readonly TcpListener listener;
    private readonly int storePort;
    private readonly Func<string, bool> isWrite;
    private readonly Lock counting = new();
    private volatile bool away;
    private volatile int stalled;
    private int injected;
    private (long Second, int Requests) window;

    /// <param name="port">0 is any free one.</param>
    public FaultProxy(int storePort, Func<string, bool> isWrite, int port = 0)
    {
        this.storePort = storePort;
        this.isWrite = isWrite;
        listener = new(IPAddress.Loopback, port);
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = Task.Run(AcceptAsync);
    }

    public int Port { get; }

    /// <summary>Asked once for each write.</summary>
    public Func<Fault> NextFault { get; set; } = () => Fault.None;

    /// <summary>While set, every request is cut off, reads too.</summary>
    public bool Away { get => away; set => away = value; }

    /// <summary>The id of the process whose connections carry nothing, either way, until this is changed.</summary>
    public int Stalled { get => stalled; set => stalled = value; }

    /// <summary>The HTTP requests that are let through in each second. The rest are answered 503.</summary>
    public int? RequestsPerSecond { get; set; }

    /// <summary>Is shown the start of each write that is let through.</summary>
    public Action<string>? OnWrite { get; set; }

    /// <summary>How many requests were cut off or turned away.</summary>
    public int Injected => Volatile.Read(ref injected);

    public void Dispose()
    {
        stalled = NoOne;
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        // Disposing of the listener ends the loop, with an exception that no one needs.
        while (true)
        {
            _ = RelayAsync(await listener.AcceptSocketAsync());
        }
    }

    private async Task RelayAsync(Socket accepted)
    {
        using var client = accepted;
        using var store = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        client.NoDelay = true;
        await store.ConnectAsync(IPAddress.Loopback, storePort);
        var owner = new SocketOwner((IPEndPoint)client.RemoteEndPoint!, Port);
        var loseReply = false;
        await Task.WhenAny(RequestsAsync(), RepliesAsync());

        async Task RequestsAsync()
        {
            var turnedAway = false;
            await foreach (var bytes in ReceiveAsync(client, owner))
            {
                var request = Encoding.Latin1.GetString(bytes.Span);
                if (!turnedAway && IsOverLimit(request))
                {
                    turnedAway = true;
                    await client.SendAsync(Busy);
                }

                // The rest of such a request is read and dropped, since to close on it would lose the answer.
                if (turnedAway)
                {
                    continue;
                }

                var fault = FaultFor(request);
                Volatile.Write(ref loseReply, loseReply || fault != Fault.None);
                if (fault == Fault.Before)
                {
                    return;
                }

                await store.SendAsync(bytes);
            }
        }

        async Task RepliesAsync()
        {
            await foreach (var bytes in ReceiveAsync(store, owner).TakeWhile(_ => !Volatile.Read(ref loseReply)))
            {
                await client.SendAsync(bytes);
            }
        }
    }

    /// <summary>A stall holds back the end of the connection too.</summary>
    private async IAsyncEnumerable<ReadOnlyMemory<byte>> ReceiveAsync(Socket from, SocketOwner owner)
    {
        var buffer = new byte[64 * 1024];
        while (true)
        {
            var length = await from.ReceiveAsync(buffer);
            while (stalled is not NoOne and var process && (process == Everyone || owner.Is(process)))
            {
                await Task.Delay(50);
            }

            if (length == 0)
            {
                yield break;
            }

            yield return buffer.AsMemory(0, length);
        }
    }

    private Fault FaultFor(string request)
    {
        var fault = away ? Fault.Before : isWrite(request) ? NextFault() : Fault.None;
        if (fault != Fault.None)
        {
            Interlocked.Increment(ref injected);
        }

        if (fault != Fault.Before && isWrite(request))
        {
            OnWrite?.Invoke(request);
        }

        return fault;
    }

    private bool IsOverLimit(string request)
    {
        if (RequestsPerSecond is not { } limit || request.Split(' ', 2)[0] is not ("GET" or "HEAD" or "PUT" or "DELETE"))
        {
            return false;
        }

        lock (counting)
        {
            var second = Stopwatch.GetTimestamp() / Stopwatch.Frequency;
            window = (second, window.Second == second ? window.Requests + 1 : 1);
            Interlocked.Add(ref injected, window.Requests > limit ? 1 : 0);
            return window.Requests > limit;
        }
    }
}
