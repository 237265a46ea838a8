using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>What each column of a file of fast meter data holds. Only those of customers' power are billed.</summary>
internal sealed partial class SampleColumns
{
    /// <summary>Best first.</summary>
    private static readonly string[] TimeHeadings =
    [
        "TIME", "TIMESTAMP", "DATETIME", "DATEANDTIME", "TIMEOFDAY", "LOCALTIME", "INTERVALEND", "INTERVALENDING", "INTERVALSTART",
        "INTERVALBEGINNING", "DATE",
    ];

    private readonly SheetRow header;
    private readonly List<string> warnings = [];

    public SampleColumns(SheetRow header)
    {
        this.header = header;
        var names = Array.ConvertAll(header.Cells, Name);
        Time = TimeHeadings.Select(heading => Array.IndexOf(names, heading)).First(index => index >= 0);
        Date = Array.FindIndex(names, name => name is "DATE" or "DAY" or "TRADINGDAY" or "TRADEDATE" or "OPERATINGDATE");
        Customer = Array.IndexOf(names, "CUSTOMER");
        var others = Enumerable.Range(0, names.Length).Except([Time, Date, Customer]).Where(i => header.Cells[i].Length > 0).ToList();
        Figures = [.. (Customer < 0 ? others.FindAll(IsCustomer) : PowerOfCustomer(others)).Select(i => (i, PerMw(header.Cells[i])))];
        if (Figures.Count == 0 || Figures.CountBy(figure => header.Cells[figure.Column]).Any(heading => heading.Value > 1))
        {
            throw Refuse("the header needs 'customer' and 'mw', or one column for each customer.");
        }
    }

    public int Time { get; }

    /// <summary>−1 if there is none.</summary>
    public int Date { get; }

    /// <summary>−1 if each customer has a column.</summary>
    public int Customer { get; }

    /// <summary>The time's heading says so, as <c>Time (UTC)</c> does.</summary>
    public bool IsUtc => Utc().IsMatch(header.Cells[Time]);

    /// <summary>The columns of power, each with how many of its unit make a MW.</summary>
    public IReadOnlyList<(int Column, double PerMw)> Figures { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The row with the best name for a time, since a title above it may have a cell that says "Date".</summary>
    public static SheetRow? HeaderAmong(List<SheetRow> rows)
    {
        var named = rows.Where(row => row.Cells.Count(cell => cell.Length > 0) > 1)
            .Select(row => (Row: row, Names: row.Cells.Select(Name).ToHashSet()))
            .ToList();
        return named.Find(each => each.Names.Overlaps(TimeHeadings.SkipLast(1))).Row ?? named.Find(each => each.Names.Contains("DATE")).Row;
    }

    /// <summary>Warns of what the rest of the file's start suggests, and its header does not settle.</summary>
    public void Doubt(IEnumerable<SheetRow> titles, IReadOnlyList<SheetRow> rows)
    {
        var bare = Figures.Select(figure => figure.Column).Where(column => PowerUnit.In(header.Cells[column]) is null).ToList();
        var stated = titles.SelectMany(row => row.Cells).Concat(header.Cells).Select(PowerUnit.In);
        if (bare.Count > 0 && stated.FirstOrDefault(unit => unit is { PerMega: not 1 }) is { } other)
        {
            warnings.Add($"the file speaks of {other.Text}, but columns with no unit in their heading, such as '{header.Cells[bare[0]]}', "
                + "are read as MW.");
        }

        warnings.AddRange(bare.Where(column => Counts(rows.Select(row => row.Cells.ElementAtOrDefault(column)))).Select(column =>
            $"the column '{header.Cells[column]}' counts up like an hour or a row number, but is billed. Delete it if it is no customer."));
    }

    /// <summary>Whole numbers that begin no higher than an hour can be, and only stay, rise by 1, or start again after noon.</summary>
    private static bool Counts(IEnumerable<string?> cells)
    {
        const int Noon = 12, LastHour = 25;
        var counts = cells.Select(cell => int.TryParse(cell, out var count) ? count : -1).ToList();
        var steps = counts.Zip(counts.Skip(1), (before, count) => (Rise: count - before, Restarts: before >= Noon && count <= 1)).ToList();
        return counts is [<= LastHour, ..] && counts.TrueForAll(count => count >= 0)
            && steps.Exists(step => step.Rise == 1) && steps.TrueForAll(step => step.Rise is 0 or 1 || step.Restarts);
    }

    private static string Name(string heading) => Table.Key(Utc().Replace(Note().Replace(heading, ""), ""));

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]")]
    private static partial Regex Note();

    [GeneratedRegex(@"(?<!\p{L})(?:UTC|GMT)(?![\p{L}+-])", RegexOptions.IgnoreCase)]
    private static partial Regex Utc();

    /// <summary>The names of columns that tell when or how a row was read.</summary>
    [GeneratedRegex("""
        ^(?: (?:OPR|OPERATING|TRADING|TRADE|DELIVERY|SETTLEMENT|LOCAL)?
             (?:YEAR|MONTH|WEEK|DAY|DATE|TIME|HOUR|HR|MINUTE|SECOND|INTERVAL|PERIOD)
             (?:END|ENDING|BEGINNING|START|STARTING|NO|NUMBER|OFDAY|OFWEEK|OFYEAR|ZONE|STAMP|LOCAL)?
           | HE|HB|DATETIME|WEEKDAY|EPOCH|UNIXTIME|OFFSET|DST|DSTFLAG|INDEX|ROW|ROWNO|RECORD|NO|ID|UNNAMED[0-9]+
           | QUALITY|QUALITYFLAG|STATUS|FLAG|TEMP|TEMPERATURE|HUMIDITY|FREQUENCY|VOLTAGE|POWERFACTOR|PRICE|LMP )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Label();

    /// <summary>A unit of something other than power, but not one after a figure, as in the name "North 230 kV".</summary>
    [GeneratedRegex(
        @"[(\[][^()\[\]]*[$€£%°]|(?<!\p{L}|[0-9] ?)(?:[km]varh?|kv|hz|deg ?[cf]|amps|volts)[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();

    [GeneratedRegex(@"(?<!\p{L}|[0-9] ?)[km]va[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex ApparentPower();

    private bool IsCustomer(int column)
    {
        var heading = header.Cells[column];
        if (PowerUnit.In(heading) is not null)
        {
            return true;
        }

        var isOther = heading == "#" || Label().IsMatch(Name(heading)) || OtherUnit().IsMatch(heading) || ApparentPower().IsMatch(heading);
        if (isOther)
        {
            warnings.Add($"the column '{heading}' is not taken for a customer, and is left out. If it is one, end its heading with (MW).");
        }

        return !isOther;
    }

    /// <summary>Beside a column of customers: the one named mw, or else the only one that states a unit of power.</summary>
    private List<int> PowerOfCustomer(List<int> others)
    {
        var named = others.FindAll(column => Table.Key(header.Cells[column]) == "MW");
        var stated = others.FindAll(column => PowerUnit.In(header.Cells[column]) is not null);
        var power = stated.FindAll(column => !PowerUnit.In(header.Cells[column])!.IsEnergy);
        return named.Count > 0 ? named
            : power is [var one, var other, ..]
                ? throw Refuse($"'{header.Cells[one]}' and '{header.Cells[other]}' could each be the customer's power. Name one 'mw'.")
            : power.Count > 0 ? power
            : stated;
    }

    private double PerMw(string heading)
    {
        var unit = PowerUnit.In(heading);
        if (unit is { IsEnergy: true })
        {
            throw Refuse($"the column '{heading}' is in {unit.Text}, which is energy. Give the mean power instead, in MW or kW.");
        }

        if (unit is { PerMega: not 1 })
        {
            warnings.Add($"the column '{heading}' is read in {unit.Text}, and turned into MW.");
        }

        return unit?.PerMega ?? 1;
    }

    private InputException Refuse(string message) => new($"row {header.Number}", message);
}
