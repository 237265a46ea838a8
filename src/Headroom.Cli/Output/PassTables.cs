using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>What mitigation and the reliability pass did.</summary>
internal static class PassTables
{
    private const int MostRows = 20;

    public static void Print(MarketCase market, MarketResult result)
    {
        new TextTable("Offers replaced by references", "Resource", "Impact", "Periods") { TextColumns = 3, MostRows = MostRows }.Print(
            from entry in result.Mitigated ?? []
            group entry.Period by (entry.Resource, entry.Cause) into periods
            select new[] { periods.Key.Resource, EnumNames.Of(periods.Key.Cause), string.Join(", ", periods) });
        new TextTable("Not tested, for want of a reference", "Resource") { MostRows = MostRows }.Print(
            from resource in market.Resources
            where result.Mitigated is not null && resource is { Reference: null, Virtual: false, Kind: not ResourceKind.Demand }
            select new[] { resource.Id });
        new TextTable("Added by the reliability pass", "Resource", "Periods") { TextColumns = 2, MostRows = MostRows }.Print(
            from period in result.Periods.Index()
            from award in period.Item.Resources
            where award.Value.ReliabilityCommitted == true
            group period.Index + 1 by award.Key into periods
            select new[] { periods.Key, string.Join(", ", periods) });
    }
}
