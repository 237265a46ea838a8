namespace Headroom.Operations;

/// <summary>Holds imports and exports that were offered as hourly blocks at their schedules. See docs/hourly-blocks.md.</summary>
internal static class HourlyBlocks
{
    private const int MinutesInAnHour = 60;

    /// <summary>A run that begins in a block may look ahead into an offer that is none, and that has reserves.</summary>
    public static Resource WithoutReserves(Resource offer) =>
        offer.HourlyBlock ? offer with { Reserves = new Dictionary<string, ReserveOffer>() } : offer;

    /// <summary>A block is no way out of a duty to offer reserve, so a resource that has one stays free to be moved.</summary>
    public static Resource UnlessOnDuty(Resource resource, List<SealingNote> notes)
    {
        if (!resource.HourlyBlock || resource.Reserves.Count == 0)
        {
            return resource;
        }

        var text = $"The offer of '{resource.Id}' is not taken as an hourly block, since it has a duty to offer reserve.";
        notes.Add(new SealingNote(AlertKinds.SubmissionCut, resource.Id, resource.Coordinator, text));
        return resource with { HourlyBlock = false };
    }

    /// <summary>A block changes at once between hours, so no ramp binds it. A maximum below its schedule cuts it.</summary>
    /// <param name="plan">Its schedules from the markets before this one.</param>
    public static Resource Hold(Run run, Resource resource, IReadOnlyList<Timed<ResourceSchedule>> plan)
    {
        if (!resource.HourlyBlock || Schedules(run))
        {
            return resource;
        }

        double ScheduledMw(DateTimeOffset at) =>
            InitialConditions.ScheduleAt(plan, at) is { } known ? known.Value.Mw[known.PeriodAt(at)] : 0;
        var heldMw = Series.From(
            run.Periods, t => Math.Min(resource.MaxMw[t], Math.Max(ScheduledMw(run.StartOf(t)), Math.Min(0, resource.MinMw[t]))));
        return At(run, resource, heldMw) with { RampMwPerMinute = null, RampDownMwPerMinute = null, InitialMw = null, MaxEnergyMwh = null };
    }

    /// <summary>
    /// Cuts blocks pro rata where their interties can no longer carry them. Held whole, they would bring a penalty price on their own
    /// buses, at which their owners would be paid for the energy that they could not deliver.
    /// </summary>
    public static MarketCase WithinInterties(Run run, MarketCase marketCase, MarketRegister register, List<SealingNote> notes)
    {
        if (Schedules(run) || !marketCase.Resources.Any(resource => resource.HourlyBlock))
        {
            return marketCase;
        }

        // A tie that is out throughout has left the case, so the ties are those of the register.
        var ties = register.NetworkAt(run.Start)!.Value.Branches.Where(branch => branch.Intertie is not null);
        foreach (var parallel in ties.GroupBy(tie => string.Join('\n', tie.Intertie!.ExternalBuses.Order(StringComparer.Ordinal))))
        {
            var beyond = parallel.First().Intertie!.ExternalBuses.ToHashSet();
            var border = marketCase.Branches.Where(branch => beyond.Contains(branch.From) != beyond.Contains(branch.To)).ToList();
            var dcLines = marketCase.DcLines.Where(line => beyond.Contains(line.From) != beyond.Contains(line.To)).ToList();
            double LimitMw(int t) => border.Where(tie => tie.IsInService(t)).Sum(tie => tie.LimitMw?[t] ?? CaseLimits.Mw)
                + dcLines.Sum(line => Math.Max(line.MaxMw[t], -line.MinMw?[t] ?? 0));
            marketCase = Curtailed(run, marketCase, beyond, LimitMw, sign: 1, notes);
            marketCase = Curtailed(run, marketCase, beyond, LimitMw, sign: -1, notes);
        }

        return marketCase;
    }

    /// <summary>Day-ahead schedules blocks, and so does an hour-ahead market of whole hours.</summary>
    public static bool Schedules(Run run) =>
        run.Timeframe == Timeframe.DayAhead || (run.Timeframe == Timeframe.HourAhead && run.PeriodMinutes % MinutesInAnHour == 0);

    private static Resource At(Run run, Resource block, Series mw) =>
        block with { MinMw = mw, MaxMw = mw, SelfScheduleMw = Series.From(run.Periods, t => Math.Max(0, mw[t])) };

    /// <param name="sign">1 for imports, and −1 for exports.</param>
    private static MarketCase Curtailed(
        Run run, MarketCase marketCase, HashSet<string> beyond, Func<int, double> limitMw, int sign, List<SealingNote> notes)
    {
        double Towards(Resource resource, double mw) => sign * (resource.Kind == ResourceKind.Demand ? -mw : mw);
        double BlockMw(Resource resource, int t) => resource.HourlyBlock ? Math.Max(0, Towards(resource, resource.MaxMw[t])) : 0;
        double CounterMw(Resource resource, int t) =>
            -new[] { 0, resource.MinMw[t], resource.MaxMw[t], -resource.Storage?.MaxChargeMw[t] ?? 0 }.Min(mw => Towards(resource, mw));

        // room = the ties' limit + the most that anything else beyond them can send the other way
        var outside = marketCase.Resources.Where(resource => beyond.Contains(resource.Bus)).ToList();
        var loads = marketCase.Loads.Where(load => beyond.Contains(load.Bus)).ToList();
        double RoomMw(int t) => limitMw(t) + outside.Sum(resource => CounterMw(resource, t)) + (sign * loads.Sum(load => load.Mw[t]));
        var kept = Series.From(run.Periods, t =>
            outside.Sum(resource => BlockMw(resource, t)) is > 0 and var blocksMw ? Math.Clamp(RoomMw(t) / blocksMw, 0, 1) : 1);

        Resource Cut(Resource block)
        {
            var mw = Series.From(run.Periods, t => block.MaxMw[t] * (BlockMw(block, t) > 0 ? kept[t] : 1));
            if (mw[0] != block.MaxMw[0])
            {
                var text = $"The hourly block '{block.Id}' is cut to {mw[0]:0.###} MW, which is what its intertie can carry.";
                notes.Add(new SealingNote(AlertKinds.SubmissionCut, block.Id, block.Coordinator, text));
            }

            return At(run, block, mw);
        }

        return kept == 1 ? marketCase : marketCase with
        {
            Resources = [.. marketCase.Resources.Select(each => each.HourlyBlock && beyond.Contains(each.Bus) ? Cut(each) : each)],
        };
    }
}
