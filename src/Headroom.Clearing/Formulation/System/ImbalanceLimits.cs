using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The most that each bus can draw and inject, which bound its unserved and its surplus energy. By period, then bus.</summary>
internal sealed class ImbalanceLimits
{
    public ImbalanceLimits(Problem problem)
    {
        var grid = problem.Grid;
        double[][] Table() => [.. Enumerable.Range(0, problem.Periods).Select(_ => new double[grid.Buses.Length])];
        Unserved = Table();
        Surplus = Table();
        var loadBuses = Array.ConvertAll(problem.Loads, load => problem.Locations.Of(load.Bus));
        for (var t = 0; t < problem.Periods; t++)
        {
            void Allow(int location, double oneInjection, double another)
            {
                problem.Locations.Add(Unserved[t], t, location, Math.Max(0, -Math.Min(oneInjection, another)));
                problem.Locations.Add(Surplus[t], t, location, Math.Max(0, Math.Max(oneInjection, another)));
            }

            for (var i = 0; i < loadBuses.Length; i++)
            {
                Allow(loadBuses[i], -problem.Loads[i].Mw[t], 0);
            }

            foreach (var unit in problem.Units)
            {
                Allow(unit.Bus, unit.Sign * unit.Min[t], unit.Sign * unit.Max[t]);
            }

            foreach (var line in problem.DcLines)
            {
                var (least, most) = DcLines.Range(line, t);
                var curve = LossCurve.Of(line, t);
                Allow(grid.Bus(line.From), curve.IntoFromMw(least), curve.IntoFromMw(most));
                Allow(grid.Bus(line.To), curve.IntoToMw(least), curve.IntoToMw(most));
            }

            foreach (var branch in grid.Branches.Where(branch => branch.NoLoadLossMw is not null))
            {
                var curve = LossCurve.Of(branch, t);
                Allow(grid.Bus(branch.From), -curve.FixedAtFromMw, 0);
                Allow(grid.Bus(branch.To), -curve.FixedAtToMw, 0);
            }

            foreach (var (island, offset) in Balance.LossOffsets(problem, t).Index())
            {
                Allow(problem.GridAt(t).References[island], offset, -offset);
            }
        }
    }

    public double[][] Unserved { get; }

    public double[][] Surplus { get; }
}
