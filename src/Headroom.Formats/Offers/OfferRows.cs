using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Makes one resource's rows into its offer.</summary>
/// <param name="mostSteps">No table has more steps or tiers than it has columns.</param>
internal sealed class OfferRows(PeriodRows rows, int mostSteps)
{
    public Resource Read(IEnumerable<string> products)
    {
        bool?[]? held = !Filled(OfferColumns.FixedOnline) ? null
            : [.. Enumerable.Range(0, rows.Periods)
                .Select(t => rows.At(OfferColumns.FixedOnline, t).OptionalFlag(OfferColumns.FixedOnline))];
        StartupTier[] tiers =
            [.. Numbered<StartupTier>(OfferColumns.OfTier)
                .Select(index => Record<StartupTier>(field => OfferColumns.OfTier(index, field)))];
        return Record<Resource>(field => field) with
        {
            Id = rows.Id,
            Bus = "",
            Coordinator = "",
            Energy = Steps(),
            Reserves = products.Where(product => Any<ReserveOffer>(field => OfferColumns.OfProduct(product, field)))
                .Order(StringComparer.Ordinal)
                .ToDictionary(product => product, product => Record<ReserveOffer>(field => OfferColumns.OfProduct(product, field))),
            Commitment = held is null && tiers.Length == 0 && !Any<Commitment>(field => field) ? null
                : Record<Commitment>(field => field) with { StartupTiers = tiers, FixedOnline = held },
            Storage = Any<EnergyStore>(field => field) ? Record<EnergyStore>(field => field) : null,
        };
    }

    private bool Filled(string column) => rows.Filling(column).Any();

    private bool Any<T>(Func<string, string> columnOf) => OfferColumns.FieldsOf<T>().Any(field => Filled(columnOf(field.Name)));

    /// <summary>Every index up to the last that is filled.</summary>
    private IEnumerable<int> Numbered<T>(Func<int, string, string> columnOf) =>
        Enumerable.Range(0, Enumerable.Range(0, mostSteps).LastOrDefault(index => Any<T>(field => columnOf(index, field)), -1) + 1);

    private T Record<T>(Func<string, string> columnOf)
    {
        var shape = RecordShape.Of(typeof(T));
        var values = new object?[shape.Fields.Length];
        foreach (var field in OfferColumns.FieldsOf<T>())
        {
            var index = shape.IndexOf(field.Name);
            var column = columnOf(field.Name);
            var type = field.Property.PropertyType;
            var fallback = field.Required ? null : shape.Defaults[index] as Series?;
            values[index] = !Filled(column) ? (field.Required ? throw rows.First.Refuse(column, "is required.") : null)
                : type == typeof(bool) ? rows.Constant(column, row => row.OptionalFlag(column))
                : type == typeof(int?) ? rows.Constant(column, row => row.Whole(column))
                : type == typeof(double) || type == typeof(double?) ? rows.Constant(column, row => row.Number(column))
                : (object)rows.Each(t => rows.Number(column, t) ?? fallback?[0] ?? throw Blank(column, t));
        }

        return (T)shape.Create(values);
    }

    /// <summary>A period that has fewer steps than another ends with steps of no width.</summary>
    private List<EnergyStep> Steps()
    {
        var steps = new List<EnergyStep>();
        foreach (var index in Numbered<EnergyStep>(OfferColumns.OfStep))
        {
            var end = OfferColumns.OfStep(index, "upToMw");
            var price = OfferColumns.OfStep(index, "price");
            var endPrice = OfferColumns.OfStep(index, "endPrice");
            var before = steps.LastOrDefault();
            bool Unused(int t) => before is not null && (rows.Number(end, t) ?? rows.Number(price, t) ?? rows.Number(endPrice, t)) is null;
            var prices = rows.Each(t => Unused(t) ? (before!.EndPrice ?? before.Price)[t] : rows.Number(price, t) ?? throw Blank(price, t));
            steps.Add(new EnergyStep
            {
                UpToMw = rows.Each(t => Unused(t) ? before!.UpToMw[t] : rows.Number(end, t) ?? throw Blank(end, t)),
                Price = prices,
                EndPrice = Filled(endPrice) ? rows.Each(t => rows.Number(endPrice, t) ?? prices[t]) : null,
            });
        }

        return steps;
    }

    private InputException Blank(string column, int t) => rows.At(column, t).Refuse(column, "is blank, but needs a value.");
}
