using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Administered prices: real-time prices that staff enter for time in which real time did not run.</summary>
internal static class EnteredPrices
{
    public static double? At(IReadOnlyList<PriceCorrection> corrections, DateTimeOffset instant, string bus) =>
        corrections.LastOrDefault(entered => entered is { Timeframe: Timeframe.RealTime, Product: null } && (entered.Bus ?? bus) == bus
            && entered.Start <= instant && instant < entered.End)?.Price;
}
