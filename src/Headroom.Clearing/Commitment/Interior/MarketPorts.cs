using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>
/// The market's rows in factored form. A port is one commodity in one period, or one row itself, and has a coefficient in each of that
/// period's rows. Whatever is delivered at a bus shares its port, so a shift factor is held once and not once for every offer.
/// </summary>
internal sealed class MarketPorts
{
    /// <summary>A port with at least so many coefficients, which fill half of the rows that they span, holds the zeros too.</summary>
    private const int LeastDenseRows = 6;

    private readonly MarketModel model;
    private readonly int[][] portOfCommodity;
    private readonly List<(int Period, int Commodity)> places = [];
    private Coefficients[] coefficients = [];
    private int[][] portsOfPeriod = [];

    /// <summary>The first ports are those of the rows themselves.</summary>
    public MarketPorts(MarketModel model)
    {
        this.model = model;
        var problem = model.Problem;
        Rows = [.. model.MarketRows.OrderBy(pair => pair.Row.Period).ThenByDescending(pair => pair.Row.WeighsEnergy(problem))];
        FirstRows = new int[problem.Periods + 1];
        foreach (var (row, _) in Rows)
        {
            FirstRows[row.Period + 1]++;
            places.Add((row.Period, -1));
        }

        for (var t = 0; t < problem.Periods; t++)
        {
            FirstRows[t + 1] += FirstRows[t];
        }

        portOfCommodity = [.. Enumerable.Range(0, problem.Periods).Select(_ => new int[problem.Commodities])];
    }

    /// <summary>In order of period, each with its index in the model's program.</summary>
    public (MarketRow Row, int Index)[] Rows { get; }

    /// <summary>By period, and one more: where its rows begin.</summary>
    public int[] FirstRows { get; }

    public int Count => places.Count;

    public int Periods => FirstRows.Length - 1;

    public ref readonly Coefficients this[int port] => ref coefficients[port];

    public int PeriodOf(int port) => places[port].Period;

    public int CommodityOf(int port) => places[port].Commodity;

    public int[] OfPeriod(int t) => portsOfPeriod[t];

    /// <summary>The port of a commodity. Every one must have been asked for before <see cref="Complete"/>.</summary>
    public int Of(int t, int commodity)
    {
        ref var port = ref portOfCommodity[t][commodity];
        if (port == 0)
        {
            port = places.Count;
            places.Add((t, commodity));
        }

        return port;
    }

    public void Complete(Workers workers)
    {
        coefficients = new Coefficients[Count];
        portsOfPeriod = workers.Each(Periods, Complete);
    }

    /// <summary>Writes what a unit at each port that is in some row earns at the rows' prices.</summary>
    public void Price(double[] rowPrices, double[] prices, Workers workers) => workers.For(Periods, t => Price(t, rowPrices, prices));

    /// <summary>The rows' activities, from what is delivered at each port.</summary>
    public double[] Activities(double[] deliveries, Workers workers)
    {
        var activities = new double[Rows.Length];
        workers.For(Periods, t => AddActivities(t, deliveries, activities));
        return activities;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Price(int t, double[] rowPrices, double[] prices)
    {
        foreach (var port in portsOfPeriod[t])
        {
            prices[port] = coefficients[port].Dot(rowPrices);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddActivities(int t, double[] deliveries, double[] activities)
    {
        foreach (var port in portsOfPeriod[t])
        {
            coefficients[port].AddTo(activities, deliveries[port]);
        }
    }

    /// <returns>The period's ports that are in some row.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Complete(int t)
    {
        var first = FirstRows[t];
        var ports = new List<int>();
        var column = new double[FirstRows[t + 1] - first];
        var rows = new List<int>();
        for (var row = first; row < FirstRows[t + 1]; row++)
        {
            coefficients[row] = new Coefficients([row], [1], row);
            ports.Add(row);
        }

        // Neighbouring commodities often count alike, and then share their arrays.
        var last = new Coefficients([], [], 0);
        var locations = model.Problem.Locations;
        for (var commodity = 0; commodity < portOfCommodity[t].Length; commodity++)
        {
            if (portOfCommodity[t][commodity] is not (> 0 and var port))
            {
                continue;
            }

            rows.Clear();
            for (var i = 0; i < column.Length; i++)
            {
                column[i] = locations.Coefficient(Rows[first + i].Row, commodity);
                if (Math.Abs(column[i]) > Tolerances.ZeroCoefficient)
                {
                    rows.Add(first + i);
                }
            }

            last = Coefficients.Of(CollectionsMarshal.AsSpan(rows), column, first, last);
            coefficients[port] = last;
            if (rows.Count > 0)
            {
                ports.Add(port);
            }
        }

        return [.. ports];
    }

    /// <param name="Rows">Null if they are all the rows from <paramref name="FirstRow"/> on.</param>
    internal readonly record struct Coefficients(int[]? Rows, double[] Values, int FirstRow)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Coefficients Of(ReadOnlySpan<int> rows, double[] column, int first, Coefficients last)
        {
            if (rows.Length >= LeastDenseRows && 2 * rows.Length > rows[^1] - rows[0])
            {
                return new Coefficients(null, column[(rows[0] - first)..(rows[^1] - first + 1)], rows[0]);
            }

            Span<double> values = rows.Length < LeastDenseRows ? stackalloc double[rows.Length] : new double[rows.Length];
            for (var i = 0; i < rows.Length; i++)
            {
                values[i] = column[rows[i] - first];
            }

            var same = last.Rows is not null && rows.SequenceEqual(last.Rows) && values.SequenceEqual(last.Values);
            return same ? last : new Coefficients([.. rows], [.. values], first);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Dot(ReadOnlySpan<double> byRow)
        {
            if (Rows is not { } rows)
            {
                return Dense.Dot(Values, byRow[FirstRow..]);
            }

            var sum = 0.0;
            for (var i = 0; i < rows.Length; i++)
            {
                sum += Values[i] * byRow[rows[i]];
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddTo(Span<double> byRow, double factor)
        {
            if (Rows is not { } rows)
            {
                Dense.AddMultiple(byRow[FirstRow..], factor, Values);
                return;
            }

            for (var i = 0; i < rows.Length; i++)
            {
                byRow[rows[i]] += factor * Values[i];
            }
        }
    }
}
