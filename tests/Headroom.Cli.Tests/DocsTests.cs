using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Headroom.Cli.Tests;

/// <summary>The commands that the README and the docs show.</summary>
public sealed partial class DocsTests : IDisposable
{
    private static readonly string[] Quick =
        ["backtest", "clear", "convert", "compare", "verify", "explain", "study", "rights", "causation", "schema", "voltage", "regulation"];

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-docs-");

    public static TheoryData<string> Pages => [.. AllPages().Where(page => CommandsOn(page).Any())];

    public void Dispose() => scratch.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_is_well_formed(string page) => Assert.All(CommandsOn(page), command =>
    {
        Assert.Empty(CommandTable.Root().Parse(Arguments().Match(command).Value).Errors.Select(error => error.Message));
        Assert.All(Example().Matches(command), path => Assert.True(Path.Exists(Path.Join(Paths.Repository, path.Value)), path.Value));
    });

    /// <summary>Those that need a server, public data or a whole simulation have tests of their own.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Every_quick_command_on_the_examples_succeeds(string page)
    {
        LinkExamples();
        foreach (var command in CommandsOn(page))
        {
            var words = Arguments().Match(command).Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (Quick.Contains(words[0])
                && (words[0] == "schema" || (words is [_, var input, ..] && File.Exists(Path.Join(scratch.FullName, input)))))
            {
                await ShellAsync($"headroom {command}");
            }
        }
    }

    // In hour 2 only G1 offers spin. Derated to 150 MW and holding 15, it leaves 10.5 of the 145.5 MW to G2, at $48.
    [Fact]
    public async Task The_session_against_a_running_server_works_as_shown()
    {
        LinkExamples();
        using var server = HeadroomCommand.Start(
            "serve", "--data", Path.Join(scratch.FullName, "data"), "--urls", "http://127.0.0.1:0", "--grpc-port", "0");
        try
        {
            async Task<string> NextAsync(string label)
            {
                while (await server.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken) is { } line)
                {
                    if (line.StartsWith(label, StringComparison.Ordinal))
                    {
                        return line.Split(' ')[^1];
                    }
                }

                throw new InvalidOperationException(await server.StandardError.ReadToEndAsync(TestContext.Current.CancellationToken));
            }

            var connect = $"export HEADROOM_ADMIN_KEY={await NextAsync("Admin key")} "
                + $"HEADROOM_HTTP={await NextAsync("HTTP")} HEADROOM_GRPC={await NextAsync("gRPC")}";
            var session = Blocks("docs/commands.md").Where(block => block.Contains("headroom admin ", StringComparison.Ordinal));

            var output = await ShellAsync($"""
                {connect}
                {string.Join('\n', session)}
                sed 's/61.5/30/' examples/uploads/offers.csv > falling.csv
                headroom admin open practice --start 2100-01-02T08:00Z --periods 2
                headroom bid falling.csv 2>&1 || echo "bad file: $?"
                headroom admin create practice examples/uploads/market.json --manual 2>&1 || echo "made again: $?"
                headroom admin create live examples/uploads/market.json --start-now --send-offers "$HEADROOM_GRPC" 2>&1
                headroom admin bill live --day 2020-01-01 --reason "Nothing is due" --wait && echo "billed"
                headroom admin revoke-key practice "$(headroom admin call GET /v1/markets/practice/keys | cut -d'"' -f4)"
                headroom runs 2>&1 || echo "revoked key: $?"
                """);

            Assert.Contains("G2,2,energy,true,10.5,,48,", File.ReadAllLines(Path.Join(scratch.FullName, "awards.csv")));
            Assert.Contains("G2,1,spin,true,15,0,3,0", File.ReadAllLines(Path.Join(scratch.FullName, "awards.csv")));
            Assert.StartsWith("PK", File.ReadAllText(Path.Join(scratch.FullName, "statement.xlsx")), StringComparison.Ordinal);
            string[] said =
            [
                "is settled", "falling.csv: row 5, price2: 30 in period 2 falls below the 48", "bad file: 2",
                "'practice' already exists and has resources", "made again: 2", "revoked key: 1",
                "Real time begins within minutes", "billed",
            ];
            Assert.All(said, words => Assert.Contains(words, output, StringComparison.Ordinal));
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static IEnumerable<string> AllPages() => Directory.EnumerateFiles(Paths.Repository, "*.md")
        .Concat(Directory.EnumerateFiles(Path.Join(Paths.Repository, "docs"), "*.md"))
        .Select(path => Path.GetRelativePath(Paths.Repository, path))
        .Order(StringComparer.Ordinal);

    private static IEnumerable<string> Blocks(string page) =>
        Block().Matches(File.ReadAllText(Path.Join(Paths.Repository, page)))
            .Select(block => block.Groups[1].Value.Replace("\\\n", " ", StringComparison.Ordinal));

    /// <summary>What follows the program's name, on each line that calls it.</summary>
    private static IEnumerable<string> CommandsOn(string page) =>
        Blocks(page).SelectMany(block => Call().Matches(block)).Select(call => call.Groups[1].Value);

    [GeneratedRegex(@"^ *```(?:sh|bash|console)\n(.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^ *(?:\$ )?(?:headroom|dotnet run .*src/Headroom\.Cli.* --) +(\S.*)$", RegexOptions.Multiline)]
    private static partial Regex Call();

    /// <summary>Up to any redirection, pipe or comment.</summary>
    [GeneratedRegex(@"^.*?(?= +2?[|>#&;]|$)")]
    private static partial Regex Arguments();

    [GeneratedRegex(@"(?<= )examples/\S+")]
    private static partial Regex Example();

    private void LinkExamples()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The commands are written for a POSIX shell.");
        Directory.CreateSymbolicLink(Path.Join(scratch.FullName, "examples"), Paths.Examples);
    }

    private async Task<string> ShellAsync(string script)
    {
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-exc", script])
        {
            WorkingDirectory = scratch.FullName,
            Environment = { ["PATH"] = $"{Path.GetDirectoryName(Paths.Command)}:{Environment.GetEnvironmentVariable("PATH")}" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        return (await HeadroomCommand.FinishAsync(shell)).Succeeded();
    }
}
