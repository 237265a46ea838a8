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
        parsed.GetValue(rulebook) is { } name ? Under(RulebookJson.Find(name), market) : market;

    /// <summary>A case with regional requirements also takes the rulebook's regional user rates, as its simulation was billed.</summary>
    private static MarketCase Under(Rulebook book, MarketCase market)
    {
        var hasRegionalNeeds = market.Requirements.Any(need => need.Region != Region.System && need.MinMw is not null);
        if (book.Settlement.RegionalUserRates != true || !hasRegionalNeeds)
        {
            return market with { Rules = book.Rules };
        }

        var recorded = market.Settlement ?? new CaseSettlement();
        return market with { Rules = book.Rules, Settlement = recorded with { Rules = recorded.Rules with { RegionalUserRates = true } } };
    }
}
