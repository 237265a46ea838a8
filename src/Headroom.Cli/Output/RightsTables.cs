using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Cli;

/// <summary>A rights auction, for a person.</summary>
internal static class RightsTables
{
    private const int MostRows = 40;
    private const string FullList = "--json lists";

    public static void Print(RightsCase auction, RightsResult result)
    {
        var accepted = result.Rights.Values.Count(award => award.Mw > 0);
        Console.WriteLine(
            $"{accepted:N0} of {auction.Bids.Count:N0} bids were accepted. For each hour of the term they are worth "
            + $"${TextTable.Figure(result.Value)}, and pay ${TextTable.Figure(result.Revenue)}.");

        Print([.. auction.Bids.Select(bid => (bid, result.Rights[bid.Id]))], MostRows);

        string[] headings = ["Limit", "Kind", "Direction", "After", "Shadow price $/MWh"];
        new TextTable("Full limits", headings) { TextColumns = 4, MostRows = MostRows, FullList = FullList }.Print(result.Limits, limit =>
        [
            limit.Subject, EnumNames.Of(limit.Kind), limit.Direction > 0 ? "forward" : "reverse", limit.Contingency ?? "",
            TextTable.Figure(limit.ShadowPrice),
        ]);
    }

    public static void Print(IReadOnlyList<(RightBid Bid, RightAward Award)> outcomes, int mostRows)
    {
        string[] headings = ["Bid", "Coordinator", "Source", "Sink", "Side", "Bid MW", "Bid $/MWh", "Award MW", "Price $/MWh"];
        new TextTable("Rights", headings) { TextColumns = 5, MostRows = mostRows, FullList = FullList }.Print(outcomes, one =>
        [
            one.Bid.Id, one.Bid.Coordinator, one.Bid.Source, one.Bid.Sink, one.Bid.Sells is null ? "buy" : "sell",
            .. new[] { one.Bid.Mw, one.Bid.Price, one.Award.Mw, one.Award.Price }.Select(figure => TextTable.Figure(figure)),
        ]);
    }

    public static void Print(IReadOnlyList<Answer> answers)
    {
        foreach (var line in new Explanation(Period: 1, Bus: "", Resource: null, answers, AllInOffer: []).Lines())
        {
            Console.WriteLine(Messages.Printable(line));
        }
    }
}
