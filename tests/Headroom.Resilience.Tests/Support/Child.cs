using System.Diagnostics;

namespace Headroom.Resilience.Tests;

/// <summary>Starts the real executable, and does to that process what a failing machine would.</summary>
internal static class Child
{
    public static ProcessStartInfo Command(params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux's signals and prlimit.");

        // With SIGXFSZ ignored, a write past the file size limit fails, and does not end the process.
        string[] shell = ["-c", "trap '' XFSZ; ulimit -c 0; exec \"$@\"", "sh", Paths.Command];
        return new ProcessStartInfo("/bin/sh", [.. shell, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // These processes are short-lived, and would spend a third of their time on compiling twice and on collecting.
            Environment =
                { ["DOTNET_TC_CallCountThreshold"] = "1000", ["DOTNET_EnableWriteXorExecute"] = "0", ["DOTNET_GCgen0size"] = "4000000" },
        };
    }

    /// <summary>Its system clock is off by the seconds in a file. Its monotonic clock is left alone, as when a real one is set.</summary>
    public static void UseClock(this ProcessStartInfo start, string offsetFile)
    {
        var library = Directory.GetDirectories("/usr/lib").Select(folder => Path.Combine(folder, "faketime", "libfaketimeMT.so.1"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(library is null, "Needs libfaketime.");

        // Set by the shell for the server alone.
        start.ArgumentList[1] = $"export LD_PRELOAD={library}; {start.ArgumentList[1]}";
        start.Environment["FAKETIME_TIMESTAMP_FILE"] = offsetFile;
        start.Environment["FAKETIME_CACHE_DURATION"] = "1";
        start.Environment["FAKETIME_DONT_FAKE_MONOTONIC"] = "1";
        start.Environment["FAKETIME_FORCE_MONOTONIC_FIX"] = "0";
        start.Environment["FAKETIME_DISABLE_SHM"] = "1";
        start.Environment["NO_FAKE_STAT"] = "1";
    }

    public static Task SignalAsync(this Process child, string signal) => RunAsync(child, $"kill -{signal} $0");

    /// <summary>While it is full, the system refuses this process every write to a file.</summary>
    public static Task SetDiskAsync(this Process child, bool full) =>
        RunAsync(child, $"prlimit --pid $0 --fsize={(full ? "0" : "unlimited")}:");

    private static async Task RunAsync(Process child, string command)
    {
        if (!child.HasExited)
        {
            using var shell = Process.Start("/bin/sh", ["-c", command, $"{child.Id}"]);
            await shell.WaitForExitAsync();
        }
    }
}
