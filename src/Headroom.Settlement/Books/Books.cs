using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>The pools of one settlement while they are being filled.</summary>
internal sealed class Books(SettlementRules rules)
{
    public SettlementRules Rules { get; } = rules;

    public Pool Energy { get; } = new();

    public Pool Reserves { get; } = new();

    public Pool Uplift { get; } = new();

    public Pool Contracts { get; } = new();

    public Pool Voltage { get; } = new();

    public Earnings Earnings { get; private set; } = new();

    /// <summary>
    /// Settles every market's energy and reserves in the next window, and returns what each product's suppliers were paid.
    /// </summary>
    public Dictionary<string, decimal> SettleMarkets(MeterWindow window)
    {
        Earnings = new Earnings();
        var costs = new Dictionary<string, decimal>();
        foreach (var cleared in window.Periods)
        {
            if (!ImbalanceDesign.Settles(cleared, Rules))
            {
                MarketEnergy.Settle(cleared, Energy, Earnings);
            }

            MarketReserves.Settle(cleared, this, costs);
        }

        return costs;
    }

    public IReadOnlyList<LedgerLine> Close(Interval whole) =>
        [.. new[] { Energy, Reserves, Uplift, Voltage, Contracts }.SelectMany(pool => pool.Close(whole, SettlementStage.Day))];
}
