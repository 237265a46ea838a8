namespace Headroom.Market;

/// <summary>Checks on the instants and dates that a running market is sent.</summary>
internal static class TimeChecks
{
    /// <summary>Instants outside these years are mistakes, and arithmetic on them could overflow.</summary>
    private const int FirstYear = 1970, LastYear = 3000;

    public static void ThrowIfAny(this FieldChecks check)
    {
        if (check.Problems.Count > 0)
        {
            throw new InputException(check.Problems);
        }
    }

    public static void Instant(this FieldChecks check, string field, DateTimeOffset instant) =>
        check.Require(instant.Year is >= FirstYear and <= LastYear, field, $"{instant:u} must lie in the years {FirstYear} to {LastYear}.");

    public static void Date(this FieldChecks check, string field, DateOnly? day) =>
        check.Require(
            day?.Year is null or (>= FirstYear and <= LastYear), field, $"{day:O} must lie in the years {FirstYear} to {LastYear}.");

    public static void Span(
        this FieldChecks check, DateTimeOffset start, DateTimeOffset end, string startField = "start", string endField = "end")
    {
        check.Instant(startField, start);
        check.Instant(endField, end);
        check.Require(end > start, endField, $"{end:u} must be after the start, {start:u}.");
    }

    /// <summary>The periods that lists are given for. It throws at once, since nothing else can be checked without them.</summary>
    public static void Periods(DateTimeOffset start, int periods, double periodMinutes)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Instant("start", start);
        check.Between("periods", periods, 1, CaseLimits.Periods);
        check.Between("periodMinutes", periodMinutes, 0.01, 366 * 24 * 60);
        check.Require(
            !(periods * periodMinutes > 6_000 * 366.0 * 24 * 60),
            "periods",
            $"{periods} of {periodMinutes} minutes run past any calendar.");
        check.ThrowIfAny();
    }
}
