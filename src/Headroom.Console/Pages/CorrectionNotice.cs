using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>Marks, above a page of prices, those that staff have corrected.</summary>
internal static class CorrectionNotice
{
    public static Html Of(MarketPage page, IEnumerable<PriceCorrection> corrections)
    {
        var standing = corrections.GroupBy(fix => fix with { Price = 0 }, (_, same) => same.Last()).Select(fix =>
            $"{Figures.Words(fix.Timeframe)} {fix.Product ?? "energy"} at {fix.Bus ?? "every bus"} from {page.Stamp(fix.Start)} "
            + $"to {page.Stamp(fix.End)} is {Figures.Number(fix.Price, 2)}").ToList();
        return Html.If(
            standing.Count > 0, () => Parts.Notice($"Staff have corrected prices here. {Figures.Some(standing, 10)}", Tone.Warn));
    }
}
