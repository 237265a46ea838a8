using Headroom.Market;

namespace Headroom.Formats;

/// <summary>mpc.gen and mpc.gencost.</summary>
internal static class MatpowerGenerators
{
    private const double UnlimitedMw = 1e6;

    /// <summary>One for each row; the unit is null where it is out of service.</summary>
    public static List<(MatlabRow Row, Resource? Unit)> Read(MatpowerFile file, bool costsOptional)
    {
        var generators = file.Required("gen").Rows;
        var costs = file.Optional("gencost") ?? (costsOptional || generators.Count == 0
            ? Free(file, generators)
            : throw new InputException(
                "gencost", "is missing, so the case cannot be cleared. 'convert' and 'admin create' read its network."));

        // A second block of rows prices reactive power.
        if (costs.Rows.Count != generators.Count && costs.Rows.Count != 2 * generators.Count)
        {
            throw costs.Refuse($"has {costs.Rows.Count} rows for {generators.Count} generators.");
        }

        if (costs.Rows.Count > generators.Count)
        {
            file.Warnings.Add("A DC network has no reactive power, so its costs were left out", "gencost");
        }

        return [.. generators.Select(
            (row, i) => (row, file.InService($"g{i + 1}", row[8], row, 1) ? Generator(file, $"g{i + 1}", row, costs.Rows[i]) : null))];
    }

    public static (double Quadratic, double Linear, double Constant) Polynomial(MatlabRow cost)
    {
        var terms = Count(cost, 1);
        double Term(int power) => power < terms ? cost[4 + terms - power] : 0;
        return Enumerable.Range(3, Math.Max(0, terms - 3)).Any(power => Term(power) != 0) || Term(2) < 0
            ? throw cost.Refuse("must be linear or a convex quadratic.")
            : (Term(2), Term(1), Term(0));
    }

    private static MatlabMatrix Free(MatpowerFile file, List<MatlabRow> generators)
    {
        file.Warnings.Add("The file has no costs, so its generators are offered at $0. Missing", "gencost");

        // A polynomial with no terms.
        return new MatlabMatrix("gencost", 0, generators.ConvertAll(row => row with { Values = [2, 0, 0, 0] }));
    }

    private static int Count(MatlabRow cost, int columnsEach) =>
        cost.Whole(4) is var count && count >= 0 && 4 + ((long)count * columnsEach) <= cost.Values.Length
            ? count
            : throw cost.Refuse($"says that it has {count} terms or points, which do not fit its {cost.Values.Length} columns.");

    private static Resource Generator(MatpowerFile file, string id, MatlabRow row, MatlabRow cost)
    {
        double Bound(int column)
        {
            if (column > row.Values.Length || !double.IsInfinity(row.Values[column - 1]))
            {
                return row[column];
            }

            file.Warnings.Add($"Infinite generator limits were read as {UnlimitedMw} MW", id);
            return Math.Sign(row.Values[column - 1]) * UnlimitedMw;
        }

        var (max, min) = (Bound(9), Bound(10));
        var curve = cost[1] switch
        {
            1 when Count(cost, 2) is > 0 and var count => CostCurve.Through(
                $"{id} (line {cost.Line})", [.. Enumerable.Range(0, count)
                    .Select(k => ((Series)cost[5 + (2 * k)], (Series)cost[6 + (2 * k)]))], min, max, file.Warnings),
            2 => Sloped(Polynomial(cost), Math.Min(0, min), Math.Max(0, max)),
            _ => throw cost.Refuse(
                $"has cost model {cost[1]} with {cost[4]} terms. It must be 1 (piecewise, with points) or 2 (polynomial)."),
        };
        return new Resource
        {
            Id = id,
            Bus = $"{row.Whole(1)}",
            Coordinator = $"generation-{file.AreaOf(row.Whole(1))}",
            MinMw = min,
            MaxMw = max,
            Energy = curve.Steps,
            Commitment = curve.NoLoadCost == 0 ? null : new Commitment { MustRun = true, NoLoadCost = curve.NoLoadCost },
        };
    }

    private static CostCurve Sloped((double Quadratic, double Linear, double Constant) cost, double from, double to)
    {
        double PriceAt(double mw) => cost.Linear + (2 * cost.Quadratic * mw);
        var step = new EnergyStep { UpToMw = to, Price = PriceAt(from), EndPrice = PriceAt(to) > PriceAt(from) ? PriceAt(to) : null };
        return new CostCurve([step], cost.Constant);
    }
}
