using System.Diagnostics;
using Headroom.Admin;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Cli.Tests;

/// <summary>The steps of docs/participants.md, against <c>headroom serve</c>.</summary>
public sealed class FirstBidTests : IDisposable
{
    private const string Run = "da-21000101T0000Z";

    private static readonly string Folder = Path.Combine(Paths.Examples, "participant");

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-first-bid-");

    public void Dispose() => scratch.Delete(recursive: true);

    [Fact]
    public Task The_dotnet_example_gets_its_award()
    {
        var output = Path.GetRelativePath(Path.Combine(Paths.Repository, "tests", "Headroom.Cli.Tests"), AppContext.BaseDirectory);
        return BidAsync((grpc, key) => Start(Path.Combine(Folder, "FirstBid", output, "FirstBid"), grpc.AbsoluteUri, key));
    }

    [Fact]
    public async Task A_python_client_generated_from_the_protos_alone_gets_its_award()
    {
        var python = await FindAsync(["-c", "import grpc, grpc_tools.protoc"], "python3", "/usr/bin/python3");
        Assert.SkipWhen(python is null, "No Python with grpcio and grpcio-tools is installed.");
        var protos = Path.Combine(Paths.Repository, "protos");
        using var protoc = Start(
            python,
            [
                "-m", "grpc_tools.protoc", $"-I{protos}", $"--python_out={scratch.FullName}", $"--grpc_python_out={scratch.FullName}",
                .. Directory.GetFiles(protos, "*.proto", SearchOption.AllDirectories),
            ]);
        (await HeadroomCommand.FinishAsync(protoc)).Succeeded();

        await BidAsync((grpc, key) => Start(python, Path.Combine(Folder, "first_bid.py"), grpc.Authority, key));
    }

    private static async Task<string> ReadAsync(Process process, string label)
    {
        while (await process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(5)) is { } line)
        {
            if (line.StartsWith(label, StringComparison.Ordinal))
            {
                return line.Split(' ')[^1];
            }
        }

        throw new InvalidOperationException($"It ended without '{label}': {await process.StandardError.ReadToEndAsync()}");
    }

    /// <summary>The first of some programs that is installed and succeeds with these arguments.</summary>
    private async Task<string?> FindAsync(string[] arguments, params string[] programs)
    {
        foreach (var program in programs)
        {
            try
            {
                using var trial = Start(program, arguments);
                if ((await HeadroomCommand.FinishAsync(trial)).ExitCode == 0)
                {
                    return program;
                }
            }
            catch (System.ComponentModel.Win32Exception)
            {
                // It is not installed.
            }
        }

        return null;
    }

    private Process Start(string program, params string[] arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment = { ["PYTHONPATH"] = scratch.FullName },
    })!;

    private async Task BidAsync(Func<Uri, string, Process> startExample)
    {
        Assert.SkipWhen(
            OperatingSystem.IsWindows() || await FindAsync(["-c", "curl --version"], "bash") is null, "It needs bash and curl.");
        using var serve = HeadroomCommand.Start(
            "serve", "--data", Path.Combine(scratch.FullName, "data"), "--urls", "http://127.0.0.1:0", "--grpc-port", "0");
        try
        {
            var (adminKey, http, grpc) =
                (await ReadAsync(serve, "Admin key"), await ReadAsync(serve, "HTTP:"), await ReadAsync(serve, "gRPC:"));
            using var setup = Start("bash", Path.Combine(Folder, "open-market.sh"), http, adminKey);
            using var example = startExample(new Uri(grpc), (await HeadroomCommand.FinishAsync(setup)).Succeeded().Trim());
            try
            {
                await ReadAsync(example, $"Stored for {Run}");
                using var admin = new AdminClient(new Uri(http), adminKey);
                await admin.Market("practice").CloseRunAsync(Run, "Practice");

                Assert.Equal(
                    "turbine, period 1: 50 MW at $20\nturbine, period 2: 80 MW at $35\n",
                    (await HeadroomCommand.FinishAsync(example)).Succeeded());
            }
            finally
            {
                example.Kill();
            }
        }
        finally
        {
            serve.Kill();
            await serve.WaitForExitAsync();
        }
    }
}
