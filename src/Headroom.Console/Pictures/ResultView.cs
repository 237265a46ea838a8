using Headroom.Audit;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>A result as the pictures draw it, in the console or in a report.</summary>
/// <param name="Labels">What each period is called: its time of day, or its number.</param>
/// <param name="Why">Where a price or an award is explained, or null if it is not.</param>
internal sealed record ResultView(MarketCase Case, MarketResult Result, IReadOnlyList<string> Labels, Func<Question, string?> Why)
{
    /// <summary>Less than this is the solver's rounding.</summary>
    public const double Nothing = 1e-4;

    /// <summary>What the labels are.</summary>
    public string TimeAxis { get; init; } = "Period";

    public IReadOnlyList<PeriodResult> Periods => Result.Periods;

    /// <summary>The period, from 0, whose LMPs lie furthest apart; among equals, the dearest.</summary>
    public int Busiest() => Enumerable.Range(0, Periods.Count).MaxBy(t => (Math.Round(Highest(t).Lmp - Lowest(t), 2), Highest(t).Lmp));

    public (string Bus, double Lmp) Highest(int t) => Periods[t].Buses.Select(bus => (bus.Key, bus.Value.Lmp)).MaxBy(bus => bus.Lmp);

    public double Lowest(int t) => Periods[t].Buses.Values.Min(price => price.Lmp);

    /// <summary>A period in a sentence.</summary>
    public string When(int t) => Labels[t].Contains(':') ? Labels[t] : $"period {Labels[t]}";

    public string? WhyBus(string bus, int t) => Why(new Question { Bus = bus, Period = t + 1 });

    public string? WhyResource(string resource, int t) => Why(new Question { Resource = resource, Period = t + 1 });

    public IReadOnlyList<Step> Steps(Func<int, double> value, Func<int, double>? floor = null) =>
        [.. Enumerable.Range(0, Periods.Count).Select(t => new Step(t, t + 1, value(t)) { Floor = floor?.Invoke(t) ?? 0 })];

    /// <summary>A chart with a column for each period.</summary>
    public StepChart Chart(string title, string unit, int width, int height)
    {
        var room = Math.Max(56.0, 7 * Labels.Max(label => label.Length));
        var every = (int)Math.Ceiling(Periods.Count * room / (width - 70));
        var ticks = Labels.Index().Where(label => label.Index % every == 0).Select(label => (label.Index + 0.5, label.Item));
        return new StepChart(title, unit, TimeAxis, (0, Periods.Count), [.. ticks]) { Width = width, Height = height };
    }
}
