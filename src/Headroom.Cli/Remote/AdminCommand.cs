using System.CommandLine;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Server;

namespace Headroom.Cli;

/// <summary>The common tasks of staff, against a running server. <c>call</c> reaches every other route.</summary>
internal sealed class AdminCommand
{
    private readonly Command group = new("admin", "Sets up and operates the markets of a running server.");
    private readonly ServerFlags server;

    private readonly Option<bool> onlyNew = new("--only-new") { Description = "Refuses to replace anything that has the same id." };

    private AdminCommand() => server = ServerFlags.ForStaff(group);

    public static Command Create()
    {
        var admin = new AdminCommand();
        MarketTasks.AddTo(admin);
        KeyTasks.AddTo(admin);
        CreditTasks.AddTo(admin);
        RunTasks.AddTo(admin);
        RightsTasks.AddTo(admin);
        ControlTasks.AddTo(admin);
        MonitorTasks.AddTo(admin);
        admin.AddCall();
        return admin.group;
    }

    public static Option<string> ReasonFlag() =>
        new("--reason") { Description = "Why, for the log of staff actions.", HelpName = "text", Required = true };

    public void Add(Command task, Func<ParseResult, AdminClient, Task> act)
    {
        group.Add(task);
        task.SetAction(async (parsed, stop) =>
        {
            var (address, key) = server.Read(parsed);
            using var client = new AdminClient(address, key)
            {
                Warned = warning => Messages.Warnings([warning]),
                OnlyNew = parsed.GetValue(onlyNew),
            };
            await act(parsed, client).WaitAsync(stop);
        });
    }

    /// <summary>Adds a task whose first argument is a market.</summary>
    public void AddForMarket(Command task, Func<ParseResult, AdminMarket, Task> act)
    {
        var market = new Argument<string>("MARKET") { Description = "The market's id." };
        task.Arguments.Insert(0, market);
        Add(task, (parsed, client) => act(parsed, client.Market(parsed.GetRequiredValue(market))));
    }

    private void AddCall()
    {
        var method = new Argument<string>("METHOD").AcceptOnlyFromAmong("GET", "POST", "PUT", "DELETE");
        var route = new Argument<string>("PATH") { Description = "Such as /v1/markets/west/forecasts." };
        var body = new Argument<string?>("FILE") { Description = "The JSON to send.", Arity = ArgumentArity.ZeroOrOne };
        var call = new Command("call", "Calls any route of the admin API, and prints the answer.") { method, route, body, onlyNew };
        Add(call, async (parsed, client) =>
        {
            // Only a path is taken, so that the key goes to no other server.
            var path = parsed.GetRequiredValue(route) is var text && text.StartsWith("/v1/", StringComparison.Ordinal)
                ? $"..{text}"
                : throw new InputException("PATH", $"'{text}' must begin with /v1/.");
            using var content = parsed.GetValue(body) is { } file
                ? new ByteArrayContent(UserFile.Read(file)) { Headers = { ContentType = new("application/json") } }
                : null;
            using var output = Console.OpenStandardOutput();
            await output.WriteAsync(await client.SendAsync(HttpMethod.Parse(parsed.GetValue(method)), path, content));
        });
    }
}
