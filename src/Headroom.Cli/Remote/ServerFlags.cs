using System.CommandLine;
using System.Text;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>Where a running server is, and the key to it. No flag takes the key, since others can read a command line.</summary>
internal sealed class ServerFlags
{
    private readonly Option<string?> server;
    private readonly Option<string?> keyFile;
    private readonly (string Address, string Key) variables;
    private readonly string usualAddress;

    private ServerFlags(Command command, string addressVariable, string keyVariable, string usualAddress)
    {
        (variables, this.usualAddress) = ((addressVariable, keyVariable), usualAddress);
        server = new("--server")
        {
            Description = $"Its address (default: ${addressVariable}, or {usualAddress}).",
            HelpName = "url",
            Recursive = true,
        };
        keyFile = new("--key-file")
        {
            Description = $"A file that holds your key (default: the key in ${keyVariable}).",
            HelpName = "file",
            Recursive = true,
        };
        command.Add(server);
        command.Add(keyFile);
    }

    public static ServerFlags ForParticipant(Command command) => new(command, "HEADROOM_GRPC", "HEADROOM_KEY", "http://127.0.0.1:5081");

    public static ServerFlags ForStaff(Command command) => new(command, "HEADROOM_HTTP", "HEADROOM_ADMIN_KEY", "http://127.0.0.1:5080");

    /// <summary>Warns if a key would reach it unencrypted.</summary>
    public static Uri Address(string flag, string text, string example)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new InputException(flag, $"'{text}' must be an address such as {example}.");
        }

        Messages.Warnings(
            address is { Scheme: "http", IsLoopback: false } ? [$"the key goes to {address.Host} unencrypted. Use https."] : []);
        return address;
    }

    public (Uri Address, string Key) Read(ParseResult parsed)
    {
        var text = parsed.GetValue(server) ?? Environment.GetEnvironmentVariable(variables.Address) ?? usualAddress;
        var address = Address("--server", text, usualAddress);
        var key = parsed.GetValue(keyFile) is { } path
            ? Encoding.UTF8.GetString(UserFile.Read(path))
            : Environment.GetEnvironmentVariable(variables.Key);
        key = key?.Trim('\uFEFF').Trim();
        if (string.IsNullOrEmpty(key) || key.Any(letter => letter is <= ' ' or > '~'))
        {
            throw new InputException(
                "", $"a key is needed: put it, and nothing else, in {variables.Key} or in the file that --key-file names.");
        }

        return (address, key);
    }
}
