using NodaTime;

namespace Headroom.Market;

/// <summary>Every rule that a rulebook must meet before a market runs on it.</summary>
public static class RulebookValidation
{
    private const int MinutesPerDay = 24 * 60;
    private const int MostMonths = 1_200;

    /// <exception cref="InputException">With every problem found.</exception>
    public static void Check(Rulebook rulebook)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Require(
            rulebook.Format == Rulebook.FormatName, "format",
            $"'{rulebook.Format}' is not known. This version reads '{Rulebook.FormatName}'.");
        check.Id("id", rulebook.Id);
        check.Between("version", rulebook.Version, 1, 1e6);

        // Products, rules and penalties have the same names and limits as in a case.
        var rules = rulebook.Rules with { Mitigation = null };
        check.Problems.AddRange(CaseValidation.Problems(
            new MarketCase { Buses = ["any"], Products = rulebook.Products, Rules = rules, Penalties = rulebook.Penalties }));
        MitigationChecks.Thresholds(check, rulebook.Rules.Mitigation);
        var products = rulebook.Products.Select(product => product.Id).ToHashSet();
        Calendar(check, rulebook);
        IntradayChecks.Check(check.At("intraday"), rulebook);
        foreach (var product in rulebook.RealTime?.ReplacedProducts ?? [])
        {
            check.Known("realTime.replacedProducts", product, products, "product");
        }

        Offers(check.At("offers"), rulebook.Offers, products);
        Requirements(check.At("requirements"), rulebook, products);
        RightsChecks.Rules(check.At("rights"), rulebook.Rights);
        Settlement(check.At("settlement"), rulebook.Settlement, products);
        ImbalanceChecks.Check(check.At("settlement"), rulebook);
        rulebook.Credit?.Check(check.At("credit"));
        check.Between("contracts.startTestMonths", rulebook.Contracts.StartTestMonths, 1, MostMonths);
        check.Between("contracts.lineTestMonths", rulebook.Contracts.LineTestMonths, 1, MostMonths);
        check.Between("contracts.loadTestMonths", rulebook.Contracts.LoadTestMonths, 1, MostMonths);
        check.Between("contracts.reactiveTestMonths", rulebook.Contracts.ReactiveTestMonths, 1, MostMonths);
        foreach (var product in rulebook.Contracts.ForwardProducts ?? [])
        {
            check.Known("contracts.forwardProducts", product, products, "product");
        }

        rulebook.Regulation?.Check(check.At("regulation"), products);
        rulebook.Voltage?.Check(check.At("voltage"));
        if (check.Problems.Count > 0)
        {
            throw new InputException(check.Problems);
        }
    }

    private static void Calendar(FieldChecks check, Rulebook rulebook)
    {
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(rulebook.TimeZone);
        check.Require(zone is not null, "timeZone", $"'{rulebook.TimeZone}' is not an IANA time zone such as 'Europe/Madrid'.");
        var shifts = zone?.GetZoneIntervals(Instant.FromUtc(2020, 1, 1, 0, 0), Instant.FromUtc(2040, 1, 1, 0, 0))
            .Select(interval => interval.Savings.Seconds / 60) ?? [];
        var (outer, outerName) = (shifts.Append(MinutesPerDay).Aggregate(GreatestCommonDivisor), "every day's length in this time zone");

        // Each period lies within one period of the market before it, so that its change has one position to start from.
        void Nest(string field, int minutes)
        {
            check.Require(minutes > 0 && outer % minutes == 0, field, $"{minutes} must divide {outerName} (whole multiples of {outer}).");
            (outer, outerName) = minutes > 0 ? (minutes, field) : (outer, outerName);
        }

        Nest("settlement.meterMinutes", rulebook.Settlement.MeterMinutes);
        Nest("dayAhead.periodMinutes", rulebook.DayAhead.PeriodMinutes);
        check.Between("dayAhead.openDays", rulebook.DayAhead.OpenDays, 1, 14);
        check.Between("dayAhead.solveSeconds", rulebook.DayAhead.SolveSeconds, 0.001, 86_400);

        var (lead, leadName) = (MinutesPerDay - (int)rulebook.DayAhead.Gate.ToTimeSpan().TotalMinutes, "day-ahead");
        void Rolling(string name, int minutes, int horizon, int gate, int open, double solveSeconds)
        {
            Nest($"{name}.periodMinutes", minutes);
            check.Between($"{name}.horizonPeriods", horizon, 1, 288);
            check.Between($"{name}.gateMinutes", gate, 0, MinutesPerDay);
            check.Require(gate < lead, $"{name}.gateMinutes", $"{gate} must be below {lead}: the {leadName} market closes first.");
            check.Between($"{name}.openMinutes", open, 1, 2 * MinutesPerDay);
            check.Between($"{name}.solveSeconds", solveSeconds, 0.001, 86_400);
        }

        if (rulebook.HourAhead is { } hour)
        {
            Rolling("hourAhead", hour.PeriodMinutes, hour.HorizonPeriods, hour.GateMinutes, hour.OpenMinutes, hour.SolveSeconds);
            (lead, leadName) = (hour.GateMinutes, "hour-ahead");
        }

        if (rulebook.RealTime is { } real)
        {
            Rolling("realTime", real.PeriodMinutes, real.HorizonPeriods, real.GateMinutes, real.OpenMinutes, real.SolveSeconds);
            check.Member("realTime.dispatch", real.Dispatch);
            check.Require(
                real is not { Dispatch: RealTimeDispatch.MeritOrder, HorizonPeriods: > 1 },
                "realTime.horizonPeriods",
                $"{real.HorizonPeriods} must be 1: a merit order does not look ahead.");
            check.Require(
                real.ReserveEnergyBids != true || rulebook.Settlement.Imbalances != ImbalancePricing.Uplift,
                "realTime.reserveEnergyBids",
                "cannot go with imbalances as 'uplift': a resource would be called on one bid, and paid another.");
            check.Between("realTime.quickStartMinutes", real.QuickStartMinutes, 0, MinutesPerDay);
        }
    }

    private static void Offers(FieldChecks check, OfferLimits limits, HashSet<string> products)
    {
        check.Between("maxEnergySteps", limits.MaxEnergySteps, 1, 1e6);
        check.Price("minEnergyPrice", limits.MinEnergyPrice);
        check.Price("maxEnergyPrice", limits.MaxEnergyPrice);
        check.AtMost("minEnergyPrice", limits.MinEnergyPrice, "maxEnergyPrice", limits.MaxEnergyPrice);
        check.Cost("maxReservePrice", limits.MaxReservePrice);
        check.Cost("maxStartupCostPerMw", limits.MaxStartupCostPerMw);
        check.Cost("maxNoLoadCostPerMw", limits.MaxNoLoadCostPerMw);
        check.Duration("maxCommitmentHours", limits.MaxCommitmentHours);
        check.Between("maxStartupTiers", limits.MaxStartupTiers, 0, CaseLimits.ListLength);
        check.Duration("maxStorageHours", limits.MaxStorageHours);
        check.Mw("maxLoadMw", limits.MaxLoadMw);
        check.Between("maxUnansweredTrades", limits.MaxUnansweredTrades, 0, CaseLimits.ListLength);
        check.Between("certificationMonths", limits.CertificationMonths, 1, MostMonths);
        ByProduct(check, "maxReservePrices", limits.MaxReservePrices, products, (at, _, cap) => at.Cost("", cap));
    }

    private static void Requirements(FieldChecks check, Rulebook rulebook, HashSet<string> products)
    {
        var rules = rulebook.Requirements;
        foreach (var (index, need) in rules.Needs.Index())
        {
            var at = check.At($"needs[{index}]");
            at.Known("product", need.Product, products, "product");
            at.Member("of", need.Of);
            at.Between("share", need.Share, 0, need.Of == NeedBasis.ScheduledLoad ? 1 : 10);
            at.Mw("plusMw", need.PlusMw);
            need.Measured?.Check(at.At("measured"));
        }

        foreach (var kind in rules.CorrectiveActions ?? [])
        {
            check.Member("correctiveActions", kind);
        }

        check.Between("contingencyLoadShare", rules.ContingencyLoadShare, 0, 1);
        check.Between("contingencyHydroShare", rules.ContingencyHydroShare, 0, 1);
        ByProduct(check, "maxImportShares", rules.MaxImportShares, products, (at, _, share) => at.Between("", share, 0, 1));
        ByProduct(check, "counts", rules.Counts, products, (at, product, counts) =>
        {
            at.Require(counts.Contains(product), "", $"must include '{product}' itself.");
            AsInCase(at, rulebook, "counts", new Requirement { Id = "any", Product = product, MinMw = 0, Counts = counts });
        });
        ByProduct(check, "shortage", rules.Shortage, products, (at, product, steps) =>
            AsInCase(at, rulebook, "shortage", new Requirement { Id = "any", Product = product, MinMw = 0, Shortage = steps }));
    }

    private static void Settlement(FieldChecks check, SettlementRules rules, HashSet<string> products)
    {
        check.Mw("toleranceMw", rules.ToleranceMw);
        check.Between("toleranceShare", rules.ToleranceShare, 0, 1);
        check.Mw("spikeMw", rules.SpikeMw);
        check.Between("feePerMwh", rules.FeePerMwh, 0, 1_000);
        check.Between("finalMeterDays", rules.FinalMeterDays, 0, 365);
        check.Member("invoicePeriod", rules.InvoicePeriod);
        check.Between("invoiceDays", rules.InvoiceDays, 0, 365);
        check.Between("paymentDays", rules.PaymentDays, 0, 365);
        foreach (var (field, listed) in
            new[] { ("automaticProducts", rules.AutomaticProducts), ("energyOnlyProducts", rules.EnergyOnlyProducts) })
        {
            if (listed.Count > 0)
            {
                check.AllKnown(field, listed, products, "product");
            }
        }

        ByProduct(check, "allocations", rules.Allocations, products, (at, _, allocation) => at.Member("", allocation));
    }

    private static void ByProduct<T>(
        FieldChecks check,
        string field,
        IReadOnlyDictionary<string, T> values,
        HashSet<string> products,
        Action<FieldChecks, string, T> each)
    {
        foreach (var (product, value) in values)
        {
            check.Known(field, product, products, "product");
            if (products.Contains(product))
            {
                each(check.At($"{field}.{product}"), product, value);
            }
        }
    }

    /// <summary>Checks one field of a requirement by the rules of a case.</summary>
    private static void AsInCase(FieldChecks check, Rulebook rulebook, string field, Requirement requirement)
    {
        var prefix = $"requirements[{requirement.Id}].{field}";
        var problems =
            CaseValidation.Problems(new MarketCase { Buses = ["any"], Products = rulebook.Products, Requirements = [requirement] });
        check.Problems.AddRange(problems.Where(problem => problem.Field.StartsWith(prefix, StringComparison.Ordinal))
            .Select(problem => problem with { Field = check.Path + problem.Field[prefix.Length..] }));
    }

    private static int GreatestCommonDivisor(int a, int b) => b == 0 ? Math.Abs(a) : GreatestCommonDivisor(b, a % b);
}
