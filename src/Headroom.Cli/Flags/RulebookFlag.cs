using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>The flag that clears, verifies or explains a case under a rulebook's rules, as <c>simulate --rulebook</c> does.</summary>
internal sealed class RulebookFlag
{
    private readonly Option<string?> rulebook =
        new("--rulebook") { Description = "Takes this rulebook's rules in place of the case's, as simulate does.", HelpName = "name|file" };

    /// <summary>Adds it to a command.</summary>
    public RulebookFlag(Command command) => command.Add(rulebook);

    public MarketCase Apply(ParseResult parsed, MarketCase market) =>
        parsed.GetValue(rulebook) is { } name ? market with { Rules = RulebookJson.Find(name).Rules } : market;
}
