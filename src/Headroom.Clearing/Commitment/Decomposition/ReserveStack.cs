using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// The reserves that a unit would sell on one side of its output, most profitable first. Response limits are nested, so taking each in turn
/// as far as it goes is the best use of any amount of room.
/// </summary>
internal sealed class ReserveStack
{
    private readonly Offer[] offers;
    private readonly (int[] Members, double[] Reach)[] limits;
    private readonly double[][] most, asked;
    private readonly ReserveBlock[] blocks;
    private readonly int[] counts;

    /// <param name="reach">The MW that the unit can deliver in a period within so many minutes.</param>
    public ReserveStack(Unit unit, Func<Offer, bool> belongs, Func<int, double, double> reach)
    {
        offers = [.. unit.Offers.Where(belongs)];
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, unit.Periods).Select(value)];
        limits = [.. Offer.ByResponse(offers)
            .Select(limit => (limit.Offers.Select(o => Array.IndexOf(offers, o)).ToArray(), Each(t => reach(t, limit.Minutes))))];
        most = [.. offers.Select(offer => Each(offer.Most))];
        asked = [.. offers.Select(offer => Each(t => offer.Terms.Price[t]))];
        blocks = new ReserveBlock[offers.Length * unit.Periods];
        counts = new int[unit.Periods];
    }

    public ReadOnlySpan<ReserveBlock> this[int t] => blocks.AsSpan(t * offers.Length, counts[t]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Price(double[][] prices)
    {
        Span<double> taken = stackalloc double[offers.Length], margins = stackalloc double[offers.Length];
        for (var t = 0; t < counts.Length && offers.Length > 0; t++)
        {
            for (var k = 0; k < offers.Length; k++)
            {
                taken[k] = 0;
                margins[k] = prices[t][offers[k].Commodity] - asked[k][t];
            }

            counts[t] = 0;
            for (var k = Largest(margins); margins[k] >= 0; k = Largest(margins))
            {
                var mw = most[k][t];
                foreach (var (members, reach) in limits)
                {
                    var room = reach[t];
                    var bound = false;
                    foreach (var member in members)
                    {
                        room -= taken[member];
                        bound |= member == k;
                    }

                    mw = bound ? Math.Min(mw, room) : mw;
                }

                if (mw > Tolerances.ZeroMw)
                {
                    var place = offers[k].Commodity - offers[k].Unit.Offers[0].Commodity;
                    taken[k] = mw;
                    blocks[(t * offers.Length) + counts[t]] = new ReserveBlock(place, mw, margins[k]);
                    counts[t]++;
                }

                margins[k] = -1;
            }
        }
    }

    /// <summary>Sells as much as fits in some room, and returns the profit.</summary>
    /// <param name="reserves">Where to write the MW, by offer and period, if anywhere.</param>
    public double Sell(int t, double room, double[][]? reserves)
    {
        var profit = 0.0;
        foreach (var (offer, mw, margin) in this[t])
        {
            var sold = Math.Clamp(room, 0, mw);
            room -= sold;
            profit += sold * margin;
            reserves?[offer][t] = sold;
        }

        return profit;
    }

    private static int Largest(ReadOnlySpan<double> margins)
    {
        var best = 0;
        for (var k = 1; k < margins.Length; k++)
        {
            best = margins[k] > margins[best] ? k : best;
        }

        return best;
    }

    /// <param name="Offer">Its place among the unit's offers.</param>
    /// <param name="Margin">The price less what the unit asks.</param>
    public readonly record struct ReserveBlock(int Offer, double Mw, double Margin);
}
