namespace Headroom.Clearing;

/// <summary>One way for a unit to run over the whole horizon within its own limits.</summary>
/// <param name="Reserves">By offer, then period.</param>
/// <param name="Cost">As offered, in dollars per hour summed over the periods.</param>
internal sealed record Plan(Unit Unit, bool[] Online, double[] Output, double[][] Reserves, double Cost)
{
    /// <summary>What a unit's plans deliver in each period.</summary>
    public static int[] Commodities(Unit unit) =>
        [unit.Bus, .. unit.Offers.Select(offer => offer.Commodity), unit.Presence, .. new[] { unit.LostOutput }.OfType<int>()];

    /// <summary>By period, then each of <see cref="Commodities"/>.</summary>
    public double[] Deliveries()
    {
        var each = 2 + Reserves.Length + (Unit.LostOutput is null ? 0 : 1);
        var deliveries = new double[Output.Length * each];
        for (var t = 0; t < Output.Length; t++)
        {
            var slot = t * each;
            deliveries[slot++] = Unit.Sign * Output[t];
            foreach (var reserve in Reserves)
            {
                deliveries[slot++] = reserve[t];
            }

            deliveries[slot++] = Online[t] ? 0 : -1;
            if (Unit.LostOutput is not null)
            {
                deliveries[slot] = Output[t];
            }
        }

        return deliveries;
    }

    /// <summary>It counts presence from offline, which adds the same to every plan of a unit.</summary>
    /// <param name="prices">By period, then commodity.</param>
    public double Revenue(double[][] prices)
    {
        var revenue = 0.0;
        for (var t = 0; t < Output.Length; t++)
        {
            revenue += Online[t] ? (Output[t] * Unit.EnergyPrice(prices[t])) + prices[t][Unit.Presence] : 0;
            for (var k = 0; k < Reserves.Length; k++)
            {
                revenue += Reserves[k][t] * prices[t][Unit.Offers[k].Commodity];
            }
        }

        return revenue;
    }

    /// <summary>Its cost less its revenue at some prices; negative for a profit.</summary>
    public double NetCost(double[][] prices) => Cost - Revenue(prices);

    public bool DeliversAs(Plan other) => Deliveries().SequenceEqual(other.Deliveries());

    public bool Keeps(bool?[] states)
    {
        for (var t = 0; t < states.Length; t++)
        {
            if (states[t] == !Online[t])
            {
                return false;
            }
        }

        return true;
    }
}
