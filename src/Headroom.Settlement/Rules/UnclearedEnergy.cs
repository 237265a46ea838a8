using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Settles the readings of a meter interval that no run cleared, and that so has no price of its own.</summary>
internal sealed class UnclearedEnergy(IReadOnlyList<MeterWindow> windows, IReadOnlyList<PriceCorrection> corrections)
{
    private readonly Dictionary<string, double> meanPrices = [];

    /// <returns>What each meter shows.</returns>
    public List<Metered> Settle(Interval when, Meters meters, Pool pool)
    {
        var read = new List<Metered>();
        foreach (var meter in meters.All.Where(meter => meter.Readings.Unread(when) < 1))
        {
            var owner = meter.OwnerAt(when.Start);
            if ((EnteredPrices.At(corrections, when.Start, owner.Bus) ?? MeanPrice(owner.Bus)) is not { } price)
            {
                continue;
            }

            var mwh = owner.Sign * meter.Readings.Mwh(when);
            var item =
                Item.For(owner.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, when) with { Subject = owner.Asset.Id };
            pool.Add(item, mwh, price);
            read.Add(new Metered(owner, when, ExpectedMw: 0, mwh / when.Hours, Estimated: false));
        }

        return read;
    }

    private double? MeanPrice(string bus)
    {
        if (!meanPrices.TryGetValue(bus, out var price) && windows.Count > 0)
        {
            var segments = windows.SelectMany(window => window.Segments).ToList();
            price = segments.Sum(segment => segment.When.Hours * segment.Last.Lmp(bus)) / segments.Sum(segment => segment.When.Hours);
            meanPrices[bus] = price;
        }

        return windows.Count > 0 ? price : null;
    }
}
