using System.CommandLine;
using Headroom.Admin;
using Headroom.Server;

namespace Headroom.Cli;

/// <summary>The flags with which a simulation stays open in the web console once it is played.</summary>
internal sealed class ConsoleFlags
{
    private readonly Option<bool> serve =
        new("--serve") { Description = "Then keeps the played market open in the web console, until Ctrl-C." };
    private readonly Option<string?> urls =
        new("--urls") { Description = "With --serve, where HTTP listens (default: a free port on loopback)." };

    /// <summary>Adds them to a command.</summary>
    public ConsoleFlags(Command command)
    {
        command.Add(serve);
        command.Add(urls);
        urls.Validators.Add(result =>
        {
            if (!result.Implicit && !result.GetValue(serve))
            {
                result.AddError("--urls needs --serve.");
            }
        });
    }

    public bool Wanted(ParseResult parsed) => parsed.GetValue(serve);

    public ServerOptions Listen(ParseResult parsed, ServerOptions options) => options with { Urls = parsed.GetValue(urls) ?? options.Urls };

    /// <summary>Shows how to sign in as staff and as one participant, and waits. Standard output holds only the result.</summary>
    public static async Task WaitAsync(SimulationServer server, string? coordinator, CancellationToken stop)
    {
        async Task ShowAsync(string who, KeyRequest holder)
        {
            Messages.Note($"The console, as {who}:");
            var key = await server.Platform.Staff.IssueKeyAsync(holder);
            Messages.Note($"  {new Uri(server.HttpAddress, "console/sign-in")}#key={key.Secret}");
        }

        await ShowAsync("staff", new KeyRequest("guest", Role.Operator));
        if (coordinator is not null)
        {
            await ShowAsync($"the participant {coordinator}", new KeyRequest("guest", Role.Participant, coordinator));
        }

        Messages.Note("The market's clock stands still. Press Ctrl-C to stop.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
