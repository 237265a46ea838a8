using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>What is for sale and what is needed in one period, once energy is fixed, and what the auctions have made of it.</summary>
internal sealed class ReserveBook
{
    public ReserveBook(Problem problem, MarketResult energy, int t)
    {
        Problem = problem;
        Period = t;
        foreach (var unit in problem.Units.Where(unit => unit.Offers.Length > 0))
        {
            var room = new ResourceRoom(unit, energy.Periods, t);
            var lots = room.Lots(problem.Case.Rules);
            Lots.AddRange(lots);
            Rows.AddRange(room.Limits(lots).Where(limit => limit.Mw < limit.Lots.Sum(lot => lot.Mw)));
        }

        var amounts = Amounts(energy);
        foreach (var row in problem.StandingRows.Where(row => row.Period == t))
        {
            List<Lot> Counted() => Lots.FindAll(lot => row.Coefficient(lot.Offer.Commodity) != 0);
            if (row.Kind is ConstraintKind.Requirement or ConstraintKind.ZoneEvent)
            {
                var bound = row.Relief is null ? row.Upper : row.Lower;
                Rows.Add(new LotRow(row.Key, Counted(), bound - row.Activity(amounts), row.Relief) { Product = LastCounted(row) });
            }
            else if (row.Kind == ConstraintKind.IntertieReserve)
            {
                var import = Interties.ImportSign(problem.Case.Branches.First(tie => tie.Id == row.Subject))
                    * energy.Periods[t].Branches[row.Subject].FlowMw;
                Rows.Add(new LotRow(
                    row.Key with { Kind = ConstraintKind.IntertieImport },
                    Counted(),
                    row.Upper - Math.Max(0, import) - row.Activity(amounts)));
            }
        }
    }

    public Problem Problem { get; }

    public int Period { get; }

    public List<Lot> Lots { get; } = [];

    public List<LotRow> Rows { get; } = [];

    public List<HeldAuction> Held { get; } = [];

    /// <summary>By requirement or zone event.</summary>
    public Dictionary<string, double> NeedPrices { get; } = [];

    /// <summary>For each requirement or zone event that is left short: by how much, and its cost per hour.</summary>
    public IEnumerable<(RowKey Key, double Mw, double Cost)> Shortages =>
        from row in Rows
        where row.Relief is not null
        group row.Open by row.Relief into open
        where open.Max() > AuctionProgram.Negligible
        select (open.Key.Key, open.Max(), ShortageCost(open.Key, open.Max()));

    private static double ShortageCost(Relief relief, double mw)
    {
        var cost = 0.0;
        foreach (var step in relief.Steps)
        {
            var taken = Math.Min(mw, step.Mw);
            cost = cost + (taken * step.Price);
            mw = mw - taken;
        }

        return cost;
    }

    private Product LastCounted(MarketRow row)
    {
        var marketCase = Problem.Case;
        var counted = marketCase.Requirements.FirstOrDefault(requirement => requirement.Id == row.Subject) is { } requirement
            ? requirement.Counts ?? [requirement.Product]
            : [marketCase.ZoneEvents.First(zoneEvent => zoneEvent.Id == row.Subject).Product];
        return marketCase.Products.Last(product => counted.Contains(product.Id));
    }

    /// <summary>By commodity: each bus's net injection, and each offer's self-provision.</summary>
    private double[] Amounts(MarketResult energy)
    {
        var amounts = new double[Problem.Commodities];
        var grid = Problem.Grid;
        var period = energy.Periods[Period];
        var locations = Problem.Locations;
        Array.ForEach(Problem.Units, unit => locations.Add(amounts, Period, unit.Bus, unit.Sign * period.Resources[unit.Id].EnergyMw));
        Array.ForEach(Problem.Loads, load => locations.Add(amounts, Period, locations.Of(load.Bus), -load.Mw[Period]));
        foreach (var offer in Problem.Offers)
        {
            amounts[offer.Commodity] = period.Resources[offer.Unit.Id].Reserves[offer.Product.Id].SelfProvidedMw;
        }

        foreach (var line in Problem.DcLines)
        {
            var curve = LossCurve.Of(line, Period);
            amounts[grid.Bus(line.From)] += curve.IntoFromMw(period.DcLines[line.Id].FlowMw);
            amounts[grid.Bus(line.To)] += curve.IntoToMw(period.DcLines[line.Id].FlowMw);
        }

        foreach (var branch in grid.Branches.Where(LossCurve.IsGivenFor))
        {
            var curve = LossCurve.Of(branch, Period);
            amounts[grid.Bus(branch.From)] -= curve.LossAtFromMw(period.Branches[branch.Id].FlowMw);
            amounts[grid.Bus(branch.To)] -= curve.LossAtToMw(period.Branches[branch.Id].FlowMw);
        }

        foreach (var broken in energy.Violations.Where(broken => broken.Period == Period + 1))
        {
            if (broken.Kind is ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy)
            {
                amounts[grid.Bus(broken.Subject)] += broken.Kind == ConstraintKind.UnservedEnergy ? broken.Mw : -broken.Mw;
            }
        }

        return amounts;
    }
}
