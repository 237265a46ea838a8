namespace Headroom.Market;

internal static class AcChecks
{
    private const double MostImpedance = 1e9;
    private const double LeastImpedance = 1e-9;
    private const double LeastVoltagePu = 0.01;
    private const double MostVoltagePu = 10;
    private const double MostTap = 1_000;

    public static void Check(FieldChecks check, MarketCase marketCase, HashSet<string> buses)
    {
        if (marketCase.Ac is not { } ac)
        {
            return;
        }

        var longest = Math.Max(ac.Branches.Count, ac.Generators.Count);
        check.Require(longest <= CaseLimits.ListLength, "", $"has a list of {longest} entries; the limit is {CaseLimits.ListLength}.");
        check.AllKnown("buses", ac.Buses.Select(bus => bus.Id), buses, "bus");
        foreach (var bus in ac.Buses)
        {
            Bus(check.At($"buses[{bus.Id}]"), bus);
        }

        check.Ids("branches", ac.Branches.Select(branch => branch.Id));
        var cleared = marketCase.Branches.DistinctBy(branch => branch.Id).ToDictionary(branch => branch.Id);
        foreach (var branch in ac.Branches)
        {
            Branch(check.At($"branches[{branch.Id}]"), branch, cleared.GetValueOrDefault(branch.Id), buses);
        }

        foreach (var (index, generator) in ac.Generators.Index())
        {
            var at = check.At($"generators[{generator.Resource ?? $"{index}"}]");
            at.Known("bus", generator.Bus, buses, "bus");
            at.SignedMw("mw", generator.Mw);
            at.SignedMw("mvar", generator.Mvar);
            at.Between("voltagePu", generator.VoltagePu, LeastVoltagePu, MostVoltagePu);
            at.SignedMw("minMvar", generator.MinMvar);
            at.SignedMw("maxMvar", generator.MaxMvar);
            at.AtMost("minMvar", generator.MinMvar, "maxMvar", generator.MaxMvar);
        }
    }

    private static void Bus(FieldChecks check, AcBus bus)
    {
        check.Between("voltagePu", bus.VoltagePu, LeastVoltagePu, MostVoltagePu);
        check.Between("angleDegrees", bus.AngleDegrees, -3_600, 3_600);
        check.Between("minVoltagePu", bus.MinVoltagePu, 0, CaseLimits.Mw);
        check.Between("maxVoltagePu", bus.MaxVoltagePu, 0, CaseLimits.Mw);
        check.SignedMw("loadMw", bus.LoadMw);
        check.SignedMw("loadMvar", bus.LoadMvar);
        check.SignedMw("currentLoadMw", bus.CurrentLoadMw);
        check.SignedMw("currentLoadMvar", bus.CurrentLoadMvar);
        check.SignedMw("shuntMw", bus.ShuntMw);
        check.SignedMw("shuntMvar", bus.ShuntMvar);
    }

    private static void Branch(FieldChecks check, AcBranch branch, Branch? cleared, HashSet<string> buses)
    {
        check.Known("from", branch.From, buses, "bus");
        check.Known("to", branch.To, buses, "bus");
        check.Require(
            cleared is null || (cleared.From == branch.From && cleared.To == branch.To),
            "from",
            "its ends must be those of the case's branch of the same id, in the same order.");
        check.Between("resistance", branch.Resistance, -MostImpedance, MostImpedance);
        check.Between("reactance", branch.Reactance, -MostImpedance, MostImpedance);
        check.Require(
            !(double.Hypot(branch.Resistance, branch.Reactance) < LeastImpedance), "reactance", "and resistance must not both be zero.");
        check.Between("charging", branch.Charging, -MostImpedance, MostImpedance);
        check.Between("tap", branch.Tap, 1 / MostTap, MostTap);
        check.Between("phaseShiftDegrees", branch.PhaseShiftDegrees, -360, 360);
        check.SignedMw("fromShuntMw", branch.FromShuntMw);
        check.SignedMw("fromShuntMvar", branch.FromShuntMvar);
        check.SignedMw("toShuntMw", branch.ToShuntMw);
        check.SignedMw("toShuntMvar", branch.ToShuntMvar);
        check.Mw("limitMva", branch.LimitMva);
    }
}
