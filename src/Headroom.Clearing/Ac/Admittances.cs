using System.Numerics;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The bus admittance matrix (Ybus), per unit, stored by column. Its pattern is symmetric and includes the diagonal.</summary>
internal sealed class Admittances
{
    public Admittances(AcNetwork network, Dictionary<string, int> busIndex, double baseMva)
    {
        Branches = [.. network.Branches.Select(branch => TwoPort.Of(branch, busIndex[branch.From], busIndex[branch.To], baseMva))];
        var columns = network.Buses
            .Select((bus, i) => new List<(int Row, Complex Value)> { (i, new Complex(bus.ShuntMw, bus.ShuntMvar) / baseMva) }).ToArray();
        void Add(int row, int column, Complex value)
        {
            var entries = columns[column];
            var place = 0;
            while (place < entries.Count && entries[place].Row < row)
            {
                place++;
            }

            if (place < entries.Count && entries[place].Row == row)
            {
                entries[place] = (row, entries[place].Value + value);
            }
            else
            {
                entries.Insert(place, (row, value));
            }
        }

        foreach (var branch in Branches)
        {
            Add(branch.From, branch.From, branch.FromFrom);
            Add(branch.From, branch.To, branch.FromTo);
            Add(branch.To, branch.From, branch.ToFrom);
            Add(branch.To, branch.To, branch.ToTo);
        }

        Columns = Array.ConvertAll(columns, column => column.ToArray());
    }

    /// <summary>In the network's order.</summary>
    public TwoPort[] Branches { get; }

    /// <summary>Each in order of row.</summary>
    public (int Row, Complex Value)[][] Columns { get; }

    /// <summary>S = V · conj(Y V): the power that each bus sends into the network.</summary>
    public Complex[] Injections(Complex[] voltages)
    {
        var sums = new Complex[voltages.Length];
        for (var column = 0; column < voltages.Length; column++)
        {
            foreach (var (row, value) in Columns[column])
            {
                sums[row] += value * voltages[column];
            }
        }

        for (var bus = 0; bus < voltages.Length; bus++)
        {
            sums[bus] = voltages[bus] * Complex.Conjugate(sums[bus]);
        }

        return sums;
    }
}

/// <summary>The currents into a branch at its two ends, for each per unit of voltage at each.</summary>
internal sealed record TwoPort(int From, int To, Complex FromFrom, Complex FromTo, Complex ToFrom, Complex ToTo)
{
    public static TwoPort Of(AcBranch branch, int from, int to, double baseMva)
    {
        var series = Complex.Reciprocal(new Complex(branch.Resistance, branch.Reactance));
        var own = series + new Complex(0, branch.Charging / 2);
        var ratio = Complex.FromPolarCoordinates(branch.Tap, double.DegreesToRadians(branch.PhaseShiftDegrees));
        return new TwoPort(
            from,
            to,
            FromFrom: (own / (branch.Tap * branch.Tap)) + (new Complex(branch.FromShuntMw, branch.FromShuntMvar) / baseMva),
            FromTo: -series / Complex.Conjugate(ratio),
            ToFrom: -series / ratio,
            ToTo: own + (new Complex(branch.ToShuntMw, branch.ToShuntMvar) / baseMva));
    }

    /// <summary>The power into it at each end.</summary>
    public (Complex AtFrom, Complex AtTo) Flows(Complex[] voltages) => (
        voltages[From] * Complex.Conjugate((FromFrom * voltages[From]) + (FromTo * voltages[To])),
        voltages[To] * Complex.Conjugate((ToFrom * voltages[From]) + (ToTo * voltages[To])));
}
