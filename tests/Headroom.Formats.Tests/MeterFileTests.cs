using System.Globalization;
using System.IO.Compression;
using System.Text;
using Headroom.Market;

namespace Headroom.Formats.Tests;

public sealed class MeterFileTests : IDisposable
{
    private const string Zone = "America/Los_Angeles";

    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("2026-07-15 06:00")]
    [InlineData("2026-07-15T13:00:00Z")]
    [InlineData("2026-07-15T15:00+02:00")]
    [InlineData("15.7.2026 6:00")]
    [InlineData("15/07/2026 06:00")]
    [InlineData("7/15/2026 6:00 AM")]
    [InlineData("7/15/26 6:00")]
    [InlineData("2026-07-15 13:00 UTC")]
    [InlineData("2026-07-14T24:00-13:00")]
    [InlineData("46218.25")]
    [InlineData("46218.249999")]
    [InlineData("1784120400")]
    public void A_time_is_read_however_it_is_spelt(string time) =>
        Assert.Equal(Utc("2026-07-15 13:00"), Assert.Single(Readings($"mill,{time},2026-07-16,5")).Start);

    [Theory]
    [InlineData("03/04/2026 06:00", "Put the year first")]
    [InlineData("06:00", "a time of day with no date")]
    [InlineData("2026-07-15 24:30", "is not a date and time")]
    [InlineData("46218.26", "too few decimals")]
    [InlineData("2026-03-08 02:30", "the clocks skip it")]
    public void A_time_that_is_ambiguous_or_never_was_is_refused(string time, string words)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Readings($"mill,{time},2026-07-16,5")).Problems);

        Assert.Equal("row 2, start", problem.Field);
        Assert.Contains(words, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Hourly_readings_follow_each_other_through_the_hour_that_comes_twice()
    {
        var readings = Readings(
            "mill,2026-11-01 00:00,2026-11-01 01:00,1", "mill,2026-11-01 01:00,2026-11-01 01:00,2",
            "mill,2026-11-01 01:00,2026-11-01 02:00,3");

        var midnight = Utc("2026-11-01 07:00");
        Assert.Equal(
            [.. Enumerable.Range(0, 3).Select(h => new MeterReading("mill", true, midnight.AddHours(h), midnight.AddHours(h + 1), h + 1))],
            readings);
    }

    [Fact]
    public void Every_bad_row_is_named() => Assert.Equal(
        ["row 2, mwh", "row 4, resource"],
        Assert.Throws<InputException>(
            () => Readings("mill,2026-07-15,2026-07-16,x", "mill,2026-07-16,2026-07-17,1", ",2026-07-15,2026-07-16,1"))
            .Problems.Select(problem => problem.Field));

    [Theory]
    [InlineData("Load,Date,Start time,End time,Energy (kWh)", "mill,7/15/2026,23:00,24:00,5000")]
    [InlineData("load,date,start,end,mwh (MWh)", "mill,2026-07-15,23:00,00:00,5")]
    [InlineData("load,start date,start,end date,end,kwh,unit", "mill,46218,0.958333,46219,0,5000,kWh")]
    public void An_upload_may_have_dates_apart_and_other_units(string header, string row) => Assert.Equal(
        new MeterReading("mill", true, Utc("2026-07-16 06:00"), Utc("2026-07-16 07:00"), 5), Assert.Single(Upload($"{header}\n{row}")));

    [Fact]
    public void A_row_in_another_unit_than_its_heading_is_refused() =>
        Imported.AssertRefused(() => Upload("load,start,end,mwh,unit\nmill,2026-07-15,2026-07-16,5,kWh"), "the row's unit, kWh");

    [Fact]
    public void A_later_date_shows_whether_the_month_comes_first() =>
        Assert.Equal(Utc("2026-07-01 07:00"), Readings("mill,7/1/2026,7/2/2026,1", "mill,7/13/2026,7/14/2026,1")[0].Start);

    [Theory]
    [InlineData("date-and-time", 0)]
    [InlineData("hour-24", 0)]
    [InlineData("hour-ending-column", 1)]
    [InlineData("kw-header", 1)]
    public void Two_hours_of_100_and_50_MW_are_read_however_they_are_laid_out(string name, int warnings)
    {
        var file = new LoadSampleFile(Sample.PathOf($"faults/meters-{name}.csv"), "America/Chicago");

        var times = Enumerable.Range(1, 60).Select(step => Utc("2026-07-16 03:00").AddMinutes(2 * step));
        Assert.Equal(times.SelectMany(at => new[] { (at, 100.0), (at, 50.0) }), file.Select(sample => (sample.Time, sample.Mw)));
        Assert.Equal(warnings, file.Warnings.Count());
    }

    [Theory]
    [InlineData("North 230 kV", 2000.0)]
    [InlineData("Kwikset", 2000.0)]
    [InlineData("MWD", 2000.0)]
    [InlineData("Status (MW)", 2000.0)]
    [InlineData("mill_kw", 2.0)]
    [InlineData("mill [W]", 0.002)]
    [InlineData("HE", null)]
    [InlineData("Unnamed: 0", null)]
    [InlineData("Outside (°F)", null)]
    [InlineData("Tariff ($/kWh)", null)]
    [InlineData("mill kVAr", null)]
    public void Only_a_column_of_power_is_a_customer(string heading, double? mw)
    {
        File.WriteAllText(path, $"Time (UTC),{heading},town\n2026-07-15 00:00,2000,7\n");
        var file = new LoadSampleFile(path, Zone);

        Assert.Equal(mw, file.Where(sample => sample.Customer == heading).Select(sample => (double?)sample.Mw).SingleOrDefault());
        Assert.Equal(Utc("2026-07-15 00:00"), file.Last().Time);

        // Beside a column in another unit, a second warning says that the town's is read as MW.
        Assert.Equal(mw switch { 2000 => 0, null => 1, _ => 2 }, file.Warnings.Count());
    }

    [Theory]
    [InlineData("time,mill (kWh),town", "is in kWh, which is energy")]
    [InlineData("time,customer,in (kW),out (kW)", "could each be the customer's power")]
    public void A_header_that_is_ambiguous_is_refused(string header, string words)
    {
        File.WriteAllText(path, $"{header}\n2026-07-15 00:00,1,2\n");

        Imported.AssertRefused(() => new LoadSampleFile(path).ToList(), words);
    }

    [Fact]
    public void A_column_that_counts_like_the_hour_is_warned_of_under_any_name()
    {
        File.WriteAllText(path, "time,Stunde,mill\n2026-07-15 00:58,1,5\n2026-07-15 01:00,2,9\n");
        var file = new LoadSampleFile(path);

        Assert.Equal(4, file.Count());
        Assert.StartsWith("the column 'Stunde' counts up", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Remarks_and_empty_columns_are_left_out_with_a_warning()
    {
        File.WriteAllText(path, "Time,mill,spare,Remarks\n2026-07-15 00:00,5,,checked\n2026-07-15 00:02,n/a,,\n");
        var file = new LoadSampleFile(path);

        Assert.Equal([new LoadSample("mill", Utc("2026-07-15 00:00"), 5)], file.ToList());
        Assert.Equal(2, file.Warnings.Count());
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_packed_file_longer_than_its_head_is_read_to_the_end(string encoding)
    {
        const int Rows = 40_000;
        var start = Utc("2026-07-15 00:00");
        using (var text = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Fastest), Encoding.GetEncoding(encoding)))
        {
            text.WriteLine("time;customer;mw");
            foreach (var i in Enumerable.Range(0, Rows))
            {
                text.WriteLine($"{start.AddMinutes(2 * i):u};Plzeň;1,5");
            }
        }

        var samples = new LoadSampleFile(path).ToList();

        Assert.Equal((Rows, new LoadSample("Plzeň", start.AddMinutes(2 * (Rows - 1)), 1.5)), (samples.Count, samples[^1]));
    }

    private static DateTimeOffset Utc(string time) => DateTimeOffset.Parse($"{time}Z", CultureInfo.InvariantCulture);

    private static List<MeterReading> Readings(params string[] rows) => Upload(string.Join('\n', ["load,start,end,mwh", .. rows]));

    private static List<MeterReading> Upload(string text) =>
        [.. MeterTable.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), Zone).Select(row => row.Reading)];
}
