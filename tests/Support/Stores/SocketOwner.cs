using System.Collections.Concurrent;
using System.Net;

namespace Headroom.Tests.Support;

/// <summary>Tells, from Linux's /proc, whether a loopback connection comes from one of the test's own processes.</summary>
internal sealed class SocketOwner(IPEndPoint client, int serverPort)
{
    private readonly ConcurrentDictionary<int, bool> known = new();

    public bool Is(int process) => known.GetOrAdd(process, Find);

    private static string? Target(FileSystemInfo descriptor)
    {
        try
        {
            return descriptor.LinkTarget;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private bool Find(int process)
    {
        const int Local = 1, Remote = 2, Inode = 9;
        var sockets = ((string[])["/proc/net/tcp", "/proc/net/tcp6"]).Where(File.Exists).SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(row => row[Local].EndsWith($":{client.Port:X4}", StringComparison.Ordinal)
                && row[Remote].EndsWith($":{serverPort:X4}", StringComparison.Ordinal))
            .Select(row => $"socket:[{row[Inode]}]");
        var descriptors = new DirectoryInfo($"/proc/{process}/fd");
        return descriptors.Exists && descriptors.EnumerateFileSystemInfos().Select(Target).Intersect(sockets).Any();
    }
}
