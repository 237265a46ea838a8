using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>One step of a reserve offer in one period, and how much of it an award takes.</summary>
/// <param name="Index">Among the offer's steps; −1 for the offer's own MW and price.</param>
internal readonly record struct SoldStep(int Index, double Mw, double Price, double? OutputShare, double SoldMw = 0)
{
    /// <summary>
    /// Cheapest first, each as far as its width and the output allow. A result lists only the total, and no other split costs less. The
    /// last step takes whatever is left, so that an award beyond the offer breaks one of its limits.
    /// </summary>
    public static SoldStep[] Of(ReserveOffer offer, int t, double soldMw, double outputMw)
    {
        var own = new SoldStep(-1, offer.Mw[t], offer.Price[t], null, soldMw);
        if (offer.Steps.Count == 0)
        {
            return [own];
        }

        SoldStep[] steps =
        [
            .. offer.Steps.Select((step, i) => new SoldStep(i, step.Mw[t], step.Price[t], step.OutputShare?[t])).Prepend(own)
                .Where(step => step.Mw > 0).DefaultIfEmpty(own).OrderBy(step => step.Price),
        ];
        var left = soldMw;
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = steps[i] with { SoldMw = i == steps.Length - 1 ? left : Math.Min(left, steps[i].MostMw(outputMw)) };
            left -= steps[i].SoldMw;
        }

        return steps;
    }

    /// <summary>The mean price of the cheapest so many MW that an offer has at an output, or of all that it has if that is less.</summary>
    public static double MeanPrice(ReserveOffer offer, int t, double soldMw, double outputMw)
    {
        var steps = Of(offer, t, soldMw, outputMw);
        double Taken(SoldStep step) => Math.Min(step.SoldMw, step.MostMw(outputMw));
        return offer.Steps.Count > 0
            && steps.Sum(Taken) is > 0 and var mw ? steps.Sum(step => Taken(step) * step.Price) / mw : offer.Price[t];
    }

    /// <summary>What names its row.</summary>
    public string Detail(string product) => $"{product}[{Index}]";

    private double MostMw(double outputMw) => Math.Min(Mw, OutputShare * outputMw ?? double.PositiveInfinity);
}
