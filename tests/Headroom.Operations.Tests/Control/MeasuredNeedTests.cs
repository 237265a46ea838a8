using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>The day-ahead market of the ninth day is the first to close with seven days billed.</summary>
public class MeasuredNeedTests
{
    [Fact]
    public void Two_and_three_standard_deviations()
    {
        var rows = DocumentedTable.Rows("regulation.md", "Two and three standard deviations");
        var shipped = Rulebooks.Shipped().Requirements.Needs.Take(2).ToList();
        var two = shipped[0] with { Measured = shipped[0].Measured! with { Multiple = DocumentedTable.Figure(rows[0][0]) } };
        var world = DayAheadOnly("nodal", two, shipped[1]);

        // Three steps that sum to 0 leave the rolling mean of 15 level, and (a, −a, 0) has a standard deviation of a × √(2 ÷ 3).
        double[] swings = [26.3 * Math.Sqrt(1.5), -26.3 * Math.Sqrt(1.5), 0];
        for (var day = 0; day < 7; day++)
        {
            var scale = day == 3 ? 1.5 : 1;
            var mw = Enumerable.Range(0, 720).Select(step => 2_000 + (scale * swings[step % 3]));
            world.Market.PutSystemLoad(Day.AddDays(day), new SystemLoad(world.At(24 * day), StepSeconds: 120, [.. mw]));
        }

        Assert.Equal(0.02 * 200, NeedMw(world, day: 7, "regDown"));
        Assert.Equal(DocumentedTable.Figure(rows[0][1]), NeedMw(world, day: 8, "regUp"), 0.001);
        Assert.Equal(DocumentedTable.Figure(rows[1][1]), NeedMw(world, day: 8, "regDown"), 0.001);
    }

    [Fact]
    public void A_week_of_shortfalls()
    {
        var rows = DocumentedTable.Rows("regulation.md", "A week of shortfalls")
            .ConvertAll(row => row.Select(DocumentedTable.Figure).ToList());
        var world = DayAheadOnly("nodal", Rulebooks.Shipped("california-1999").Requirements.Needs[^1] with { Product = "nonSpin" });
        world.Market.SubmitOffer(Run.Standing, Offer(20));

        foreach (var (day, row) in rows.Index())
        {
            var (start, end) = (world.At((24 * day) + 10), world.At((24 * day) + 11));
            world.Market.AdvanceTo(end);
            world.Market.SubmitMeters(Retailer, new MeterReading(Town, IsLoad: true, start, end, row[0]));
            world.Market.SubmitMeters(XOwner, new MeterReading(X, IsLoad: false, start, end, row[1]));
        }

        Assert.Equal(50, NeedMw(world, day: 8, "nonSpin"), 1e-6);
        Assert.Equal(0, NeedMw(world, day: 8, "nonSpin", hour: 11));
        Assert.Equal(rows.Select(row => row[2]), world.Market.State.LoadHistory.Needs!.OrderBy(day => day.Day).Select(day => day.Mw[10]));
    }

    /// <summary>A dear unit that real time turns down is no shortfall, and one that goes out is.</summary>
    [Fact]
    public void An_outage_counts_and_a_redispatch_does_not()
    {
        var need = new NeedRule { Product = "nonSpin", Of = NeedBasis.UnscheduledLoad, Measured = new() { Of = MeasuredBasis.Shortfall } };
        var world = new OneBusMarket(Rules(realTimeMinutes: 60) with { HourAhead = null, Requirements = new() { Needs = [need] } });
        world.Market.SubmitOffer(Run.Standing, Offer(20));
        world.Clear(world.DayAhead());
        world.Market.SetOutage(XOwner, X, "derate", new("derate", world.At(10), world.At(11), 25));
        world.Open(world.RealTime(12));
        world.Market.SubmitOffer(world.RealTime(12), Offer(90));
        world.Market.AdvanceTo(world.At(24));
        world.Market.SubmitMeters(Retailer, new MeterReading(Town, IsLoad: true, world.At(0), world.At(24), 24 * 200));

        world.Bill();

        Assert.Equal(0, world.Award(world.RealTime(12)).EnergyMw, 1e-6);
        Assert.Equal([new(10, 75)], world.Market.State.LoadHistory.Needs!.Single().Mw.Where(hour => hour.Value != 0));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(45, 1)]
    public void An_hour_that_was_measured_only_in_part_is_left_out(int steps, int hours)
    {
        var world = DayAheadOnly("nodal", Rulebooks.Shipped().Requirements.Needs[0]);
        world.Market.PutSystemLoad(Day, new SystemLoad(world.At(0), StepSeconds: 120, [.. Enumerable.Repeat(500.0, steps)]));

        world.Bill();

        Assert.Equal(hours, world.Market.State.LoadHistory.Needs!.Sum(day => day.Mw.Count));
    }

    [Fact]
    public void Old_days_drop_out_and_a_day_billed_again_takes_its_own_place()
    {
        var need = new MeasuredNeed { Of = MeasuredBasis.Shortfall, Days = 2, LeastDays = 1, Percentile = 100 };
        MeasuredDay On(int day, double mw) => new(Day.AddDays(day), need.Of, new Dictionary<int, double> { [0] = mw });
        var rulebook = Rulebooks.Shipped();

        var history = NeedHistory.With([On(0, 900), On(1, 800), On(2, 20)], [On(1, 30)]);

        Assert.Equal(30, NeedHistory.Mw(history, need, rulebook, rulebook.Day(Day.AddDays(3)).Start));
        Assert.Null(NeedHistory.Mw(history, need, rulebook, rulebook.Day(Day.AddDays(5)).Start));
    }

    private static OneBusMarket DayAheadOnly(string id, params NeedRule[] needs) =>
        new(Rules(id) with { HourAhead = null, RealTime = null, Requirements = new() { Needs = needs } }, days: 9);

    private static double NeedMw(OneBusMarket world, int day, string product, int hour = 10) =>
        world.Clear(world.DayAhead(day)).Sealed.Case.Requirements.Single(need => need.Product == product).MinMw!.Value[hour];
}
