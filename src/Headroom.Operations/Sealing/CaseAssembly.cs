namespace Headroom.Operations;

/// <summary>Makes a run's case from all that was handed over at its gate. It is a pure function of those.</summary>
public sealed class CaseAssembly(
    Run run,
    SealInputs inputs,
    IReadOnlyList<ResourceHandover> resources,
    IReadOnlyList<CoordinatorHandover> coordinators,
    IReadOnlyList<RegionState> regions)
{
    /// <summary>Load that is scheduled beyond this multiple of the operator's forecast raises no reserve need.</summary>
    private const double MostBelieved = 1.25;

    private readonly Rulebook rulebook = inputs.Register.RulebookOn(run.Day);
    private readonly MarketSettings settings = inputs.Register.Settings!;
    private readonly List<SealingNote> notes = [];

    public SealedRun Seal(string marketId)
    {
        var marketCase = GridInRun.Of(run, inputs.Register, rulebook, inputs.Orders.OfType<LineOutage>());
        var buses = Network.Of(marketCase).LocationIds();
        var entries = new ResourcesInRun(run, inputs, coordinators, notes).Enter(resources, buses);
        var loads = new LoadsInRun(run, inputs, coordinators, notes);
        marketCase = marketCase with
        {
            Name = $"{marketId} {run.Id}",
            Rules = RunRules.Of(rulebook, run),
            Resources = [.. entries.Select(entry => entry.Resource)],
            Settlement = new CaseSettlement
            {
                Rules = rulebook.Settlement,
                Commitments = entries.Where(entry => entry.Commitment is not null)
                    .ToDictionary(entry => entry.Resource.Id, entry => entry.Commitment!.Value.Record),
            },
            Loads = [.. loads.Scheduled(buses)],
        };

        var realTime = run.Timeframe == Timeframe.RealTime;
        var forecast = loads.Forecast(marketCase);
        var expectedDeviationMw = DeviationCall.ExpectedMw(run, rulebook, marketCase.Loads, forecast);
        marketCase = run.ServesForecast() ? marketCase with { Loads = forecast } : marketCase;
        marketCase = HourlyBlocks.WithinInterties(run, marketCase, inputs.Register, notes);
        marketCase = ContingenciesInRun.Of(marketCase, resources, notes);
        var facts = Facts(marketCase, entries, forecast);
        marketCase = ExemptExportsInRun.Record(marketCase, rulebook.Requirements, facts);
        marketCase = BalancingInRun.AppliesTo(run, rulebook)
            ? BalancingInRun.Of(run, ContingenciesInRun.OfBranchesOnly(marketCase), rulebook, resources)
            : RequirementsInRun.Apply(run, marketCase, rulebook, regions, settings.ReserveRegions, facts);

        var events = inputs.Orders.OfType<ContingencyEvent>().Where(_ => realTime).ToList();
        marketCase = CorrectiveActionsInRun.Allowed(marketCase, rulebook.Requirements, notes);
        marketCase = StoragePlan.Priced(ReserveCalls.Release(run, marketCase, rulebook, events));
        marketCase = new ConstraintsInRun(run, SupportedTerms.Of(marketCase, notes), notes).With(inputs.Orders.OfType<ConstraintSet>());
        marketCase = AcLossesInRun.Apply(run, marketCase, rulebook, settings, notes);
        marketCase = realTime ? loads.LessLosses(marketCase) : marketCase;
        marketCase = run.IsDeviationMarket() ? DeviationMarketInRun.Of(marketCase) : marketCase;
        marketCase = MitigationInRun.Apply(run, marketCase, inputs, notes);
        marketCase = ReliabilityInRun.Apply(run, marketCase, inputs, forecast, notes);
        var withNeeds = marketCase.Requirements.Select(need => need.Region).Concat(marketCase.ZoneEvents.Select(need => need.Zone));
        var sealedRun = new SealedRun(run, marketCase)
        {
            Solver = settings.Solver,
            RulebookSeconds = RunRules.SolveSeconds(rulebook, run),
            Warnings = [.. notes.Where(note => note.Kind != AlertKinds.NoForecast).Select(note => note.Text)],
            Notes = notes,
            ExpectedDeviationMw = expectedDeviationMw,
            HeldToTelemetry = [.. entries.Where(entry => entry.HeldToTelemetry).Select(entry => entry.Resource.Id)],
            Regions = [.. inputs.Register.RegionIds().Intersect(withNeeds)],
            ForgetBefore = inputs.ForgetBefore,
            CarriedMw = entries.Where(entry => entry.CarriedMw.Count > 0)
                .ToDictionary(entry => entry.Resource.Id, entry => entry.CarriedMw),
            AtRiskUntil = entries.Where(entry => entry.Commitment?.AtRiskUntil is not null)
                .ToDictionary(entry => entry.Resource.Id, entry => entry.Commitment!.Value.AtRiskUntil!.Value),
            Holds = [.. HeldOnline.In(run, inputs.Orders.OfType<UnitHold>())],
            Called = ReserveCalls.Standing(run, rulebook, events, resources),
        };
        return OwnRequirements.Apply(sealedRun, rulebook, facts, settings.ReserveRegions);
    }

    private SystemFacts Facts(MarketCase marketCase, List<ResourceInRun> entries, IReadOnlyList<Load> forecast)
    {
        var external = marketCase.Branches.SelectMany(branch => branch.Intertie?.ExternalBuses ?? []).ToHashSet();
        var locations = new Locations(marketCase);
        Series Total(IEnumerable<string> buses)
        {
            var inside = buses.Except(external).ToHashSet();
            return Series.From(
                run.Periods, t => forecast.Sum(load => locations.ShareWithin(load.Bus, t, inside.Contains) * Math.Max(0, load.Mw[t])));
        }

        double BelievedShare(int t)
        {
            double Drawn(IEnumerable<Load> loads) => loads.Sum(load => Math.Max(0, load.Mw[t]));
            var (scheduledMw, forecastMw) = (Drawn(marketCase.Loads), Drawn(forecast));
            return forecastMw > 0 && scheduledMw > MostBelieved * forecastMw ? MostBelieved * forecastMw / scheduledMw : 1;
        }

        var loadPoints = inputs.Register.On(run.Day).Coordinators.SelectMany(coordinator => coordinator.Loads);
        HashSet<string> Ids(Func<Registration, bool> resources, Func<LoadPoint, bool> loads) =>
        [
            .. entries.Select(entry => entry.Registration).Where(resources).Select(resource => resource.Id),
            .. loadPoints.Where(loads).Select(load => load.Id),
        ];

        return new SystemFacts
        {
            BelievedShare = Series.From(run.Periods, BelievedShare),
            MeasuredMw = (need, t) => NeedHistory.Mw(inputs.MeasuredDays, need, rulebook, run.StartOf(t)),
            ForecastsMw = settings.ReserveRegions.ToDictionary(
                id => id, id => Total(marketCase.Regions.FirstOrDefault(region => region.Id == id)?.Buses ?? marketCase.Buses)),
            HydroMw = entries.Where(entry => entry.Registration.Hydro).ToDictionary(entry => entry.Resource.Id, entry => entry.ExpectedMw),
            NonFirm = Ids(resource => resource.NonFirm, load => load.NonFirm == true),
            Wheeling = Ids(resource => resource.Wheeling == true, load => load.Wheeling == true),
            LargestContingenciesMw =
                ContingencySize.Largest(run, marketCase, settings.ReserveRegions, [.. inputs.Orders.OfType<ContingencySize>()]),
        };
    }
}
