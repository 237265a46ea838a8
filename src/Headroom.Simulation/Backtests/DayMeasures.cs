namespace Headroom.Simulation;

/// <summary>Works out each <see cref="Measure"/> that adds up over days.</summary>
internal static class DayMeasures
{
    public static Dictionary<string, double> Of(ClearedDay day)
    {
        double OverTime(Func<ClearedInterval, double> mw) => day.Final.Sum(interval => interval.Hours * mw(interval));
        double Billed(Func<LedgerLine, bool> counts) => (double)day.Lines.Where(counts).Sum(line => line.Amount);

        var dayAhead = day.DayAhead[0];
        var solved = day.Reports.Where(report => report.Solve is not null).ToList();
        var sums = new Dictionary<string, double>
        {
            [Measure.DayAheadCost.Id] = dayAhead.RunResult.Cost,
            [Measure.DayAheadGap.Id] = solved.Where(report => report.Run.Timeframe == Timeframe.DayAhead).Sum(Gap),
            [Measure.ProductionCost.Id] = ProductionCost(day),
            [Measure.ProductionGap.Id] = solved.Sum(Gap),
            [Measure.PenaltyCost.Id] = day.Final.SelectMany(interval => interval.Violations).Sum(violation => violation.Cost),
            [Measure.Uplift.Id] = Billed(line => line is { Party.IsAccount: false, Charge: Charges.MakeWhole }),
            [Measure.CongestionRent.Id] = Billed(line => line.Party == Party.Account(Accounts.Congestion)),
            [Measure.Load.Id] = OverTime(interval => interval.LoadMw),
            [Measure.Unserved.Id] = OverTime(interval => interval.Result.UnservedMw),
            [Measure.ReserveShortage.Id] = OverTime(interval => interval.Result.Requirements.Values.Sum(need => need.ShortageMw)),
            [Measure.Curtailed.Id] =
                OverTime(interval => interval.Awards.Sum(own => CurtailedMw(own.Resource, own.Award, interval.Period))),
        };
        if (dayAhead.Case.Resources.Any(resource => day.FuelOf(resource).Co2TonnesPerHour is not null))
        {
            sums[Measure.Co2.Id] = OverTime(interval => interval.Awards.Where(own => own.Award.Online)
                .Sum(own => day.FuelOf(own.Resource).Co2TonnesPerHour?.Invoke(own.Award.EnergyMw) ?? 0));
        }

        return sums;
    }

    /// <summary>A run that looks ahead counts for the share of its periods that bind.</summary>
    private static double Gap(RunReport report) =>
        Math.Max(0, report.Solve!.Cost - report.Solve.Bound) * report.Run.BindingPeriods / report.Run.Periods;

    /// <summary>What a generator that needs no commitment offered for nothing or less, and did not produce.</summary>
    private static double CurtailedMw(Resource resource, Award award, int period)
    {
        if (resource is not { Kind: ResourceKind.Generator, Commitment: null, Virtual: false })
        {
            return 0;
        }

        var freeMw = resource.Energy.Where(step => (step.EndPrice ?? step.Price)[period] <= 0).Select(step => step.UpToMw[period]);
        return Math.Max(0, Math.Min(resource.MaxMw[period], freeMw.DefaultIfEmpty(double.NegativeInfinity).Max()) - award.EnergyMw);
    }

    /// <summary>The final dispatch at the day-ahead offers, since later runs put prices of their own on stored energy.</summary>
    private static double ProductionCost(ClearedDay day)
    {
        var (run, marketCase, _, _) = day.DayAhead[0];
        var offers = marketCase.Resources.Where(resource => !resource.Virtual).ToDictionary(resource => resource.Id);
        var offlineHours = new Dictionary<string, double>();
        var cost = 0.0;
        foreach (var interval in day.Final)
        {
            var period = Math.Min(run.Throughout(marketCase).PeriodAt(interval.Start), marketCase.Periods - 1);
            foreach (var (resource, award) in interval.Awards.Where(own => offers.ContainsKey(own.Resource.Id)))
            {
                var offer = offers[resource.Id];
                var idle = offlineHours.TryGetValue(offer.Id, out var hours) ? hours : Math.Max(0, -resource.InitialHours());
                offlineHours[offer.Id] = award.Online ? 0 : idle + interval.Hours;
                if (award.Online)
                {
                    cost += interval.Hours * (EnergyCost(offer, award.EnergyMw, period) + (offer.Commitment?.NoLoadCost[period] ?? 0));
                    cost += idle > 0 ? offer.Commitment?.StartupCostAfter(idle, period) ?? 0 : 0;
                }
            }
        }

        return cost;
    }

    /// <summary>Dollars an hour. Output beyond the offer, as when the wind outdoes its forecast, costs what its last step does.</summary>
    private static double EnergyCost(Resource offer, double mw, int period)
    {
        if (offer.Storage is { } storage && mw < 0)
        {
            return mw * storage.ChargePrice[period];
        }

        var curve = new EnergyCurve(offer, period);
        var lastPrice = offer.Energy is [.., var last] ? (last.EndPrice ?? last.Price)[period] : 0;
        return curve.Between(0, mw) + (curve.Sign * lastPrice * Math.Max(0, mw - curve.EndMw));
    }
}
