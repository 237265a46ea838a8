using Headroom.Market;

namespace Headroom.Web;

/// <summary>One result's prices, period by period.</summary>
internal static class PriceCharts
{
    /// <summary>Those of energy beside those of reserves, or alone if there are none.</summary>
    public static Html Cards(ResultView view) => view.Case.Products.Count == 0
        ? Parts.Card("Energy prices", Energy(view, StepChart.Wide))
        : Parts.Columns(Parts.Card("Energy prices", Energy(view, StepChart.Half)), Parts.Card("Reserve prices", Reserves(view)));

    public static Html Energy(ResultView view, int width)
    {
        double Mean(int t) => view.Periods[t].Buses.Values.Average(price => price.Lmp);
        return view.Chart("LMP by period", Figures.EnergyPrice, width, 240).Draw(
            [
                new("Lowest to highest bus", Shape.Band, "c0", view.Steps(t => view.Highest(t).Lmp, view.Lowest)),
                new("Mean of the buses", Shape.Line, "c0", view.Steps(Mean)),
            ],
            view.Periods.Select((_, t) => new Spot(
                t,
                t + 1,
                $"{view.When(t)}: mean {Figures.Price(Mean(t))}, highest {Figures.Price(view.Highest(t).Lmp)} at {view.Highest(t).Bus}",
                view.WhyBus(view.Highest(t).Bus, t))));
    }

    private static Html Reserves(ResultView view)
    {
        double Highest(Product product, int t) => view.Periods[t].Resources.Values
            .Select(award => award.Reserves.GetValueOrDefault(product.Id)?.Price).Max() ?? 0;
        var products = view.Case.Products;
        return view.Chart("Each product's highest price by period", Figures.ReservePrice, StepChart.Half, 240).Draw(
            [.. products.Select((product, i) => new Trace(product.Id, Shape.Line, $"c{i % 6}", view.Steps(t => Highest(product, t))))],
            view.Periods.Select((_, t) => new Spot(
                t,
                t + 1,
                $"{view.When(t)}, highest in {Figures.ReservePrice}: "
                + string.Join(", ", products.Select(product => $"{product.Id} {Figures.Number(Highest(product, t), 2)}")),
                view.WhyBus(view.Highest(t).Bus, t))));
    }
}
