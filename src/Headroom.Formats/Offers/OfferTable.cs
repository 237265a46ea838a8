using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Offers to one run, from a CSV file or a workbook. docs/uploads.md describes the columns.</summary>
internal sealed partial class OfferTable
{
    private readonly List<(PeriodRows Rows, Resource Offer)> offers;

    private OfferTable(List<(PeriodRows, Resource)> offers) => this.offers = offers;

    /// <summary>
    /// In order of their first rows. Their kinds, buses and coordinators are not set, and their rules are not yet checked.
    /// </summary>
    public IReadOnlyList<Resource> Offers => offers.ConvertAll(each => each.Offer);

    public static OfferTable Read(Stream stream, int periods, IReadOnlyList<string> products, int mostOffers = 1000) =>
        Read(stream, periods, products, mostOffers, default);

    /// <param name="periods">Of the run; 1 for standing offers.</param>
    /// <param name="mostOffers">The most resources that it may name.</param>
    /// <exception cref="InputException">Each problem names its row and column.</exception>
    public static OfferTable Read(
        Stream stream, int periods, IReadOnlyList<string> products, int mostOffers, CancellationToken cancellation)
    {
        var table = Table.Read(stream, FileLimits.UploadBytes, [OfferColumns.Resource, "maxMw"], cancellation, UploadColumn.Of);
        OfferColumns.Check(table, products);
        if (table.Rows.DistinctBy(row => row.Text(OfferColumns.Resource)).ElementAtOrDefault(mostOffers) is { } excess)
        {
            throw excess.Refuse(OfferColumns.Resource, $"one file may name at most {mostOffers} resources.");
        }

        var mostSteps = table.Headings.Count;
        return new(PeriodRows.Read(table, OfferColumns.Resource, periods, rows => (rows, new OfferRows(rows, mostSteps).Read(products))));
    }

    /// <summary>A market's problem with <c>offers[INDEX].offer.FIELD</c> as a row and a column. Any other is returned as it is.</summary>
    public InputProblem Locate(InputProblem problem)
    {
        if (OfferField().Match(problem.Field) is not { Success: true, Groups: var found })
        {
            return problem;
        }

        var rows = offers[int.Parse(found["index"].ValueSpan, provider: null)].Rows;
        var column = found["path"].Success ? OfferColumns.Of(found["path"].Value) : OfferColumns.Resource;

        // A rule's message begins with the figure that breaks it, and names the period if that matters.
        var culprit = Culprit().Match(problem.Message).Groups;
        var row = int.TryParse(culprit["period"].ValueSpan, out var period) ? rows.At(column, period - 1)
            : rows.Filling(column).FirstOrDefault(each => each.Holds(column, culprit["figure"].Value)) ?? rows.At(column, 0);
        return row.Refuse(column, problem.Message).Problems[0];
    }

    [GeneratedRegex(@"^offers\[(?<index>[0-9]+)\](?:\.offer\.(?<path>.+))?")]
    private static partial Regex OfferField();

    [GeneratedRegex(@"^(?<figure>\S+)(?: in period (?<period>[0-9]+))?")]
    private static partial Regex Culprit();
}
