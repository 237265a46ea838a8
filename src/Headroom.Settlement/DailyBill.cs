using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Settles a whole trading day: every market's change at its own price, then the meters. docs/bill.md states the rules.</summary>
public static class DailyBill
{
    /// <summary>A small or short instruction lies within the tolerance even if it is ignored.</summary>
    private const double LeastDelivered = 0.5;

    /// <summary>
    /// Everything that is due for the day, summing to exactly 0. It depends on the record alone, so
    /// <see cref="Posting.Next"/> turns it into a version that bills only what has changed.
    /// </summary>
    /// <exception cref="InputException">A period was cleared twice, or a reading is for no resource or load of the record.</exception>
    public static IReadOnlyList<LedgerLine> Lines(DayRecord day)
    {
        var whole = new Interval(day.Start.ToUniversalTime(), day.End.ToUniversalTime());
        var meterInterval = TimeSpan.FromMinutes(day.Rules.MeterMinutes);
        var windows = MeterWindow.Of(day.Runs, whole, meterInterval, day.PriceCorrections).ToList();
        var meters = new Meters(day, windows, whole);
        var checks = day.ReserveChecks.ToLookup(check => check.Resource);
        var books = new Books(day.Rules);
        var regulation = new RegulationPay(day);
        var voltage = day.Voltage is null ? null : new VoltageSupport(day.Voltage, books);
        var isSafeguarded = windows.Exists(window => window.IsSafeguarded);
        var makeWhole = new MakeWhole(isSafeguarded);
        var allocation = new Allocation(day, meters, windows);
        var dayDemand = new Demand();
        foreach (var window in windows)
        {
            var metered = meters.In(window);
            var owned = metered.SelectMany(meter => meters[meter.Key].ByOwner(window, meter.Value)).ToList();
            var demand = Demand.Of(owned);
            dayDemand.Add(demand);

            var costs = books.SettleMarkets(window);
            Trades.SettleEnergy(window, day.Trades, books.Energy);
            RightPayments.Settle(window, day.Rights, books.Energy);
            if (ImbalanceDesign.Of(day, window) is { } design)
            {
                design.Settle(meters, owned, books);
            }
            else
            {
                var exPostPrices = MeteredEnergy.ExPostPrices(window, day.PriceCorrections);
                MeteredEnergy.Settle(window, meters, owned, (bus, _) => exPostPrices(bus), IgnoredInstructions.CoOptimised, books.Energy);
                UntakenDemand.Settle(window, metered.Values, exPostPrices, checks, books);
            }

            DeviationPenalties.Settle(window, metered.Values, checks, books);
            OptionExercise.Settle(window, metered, books);
            ShareLeftOver(window.When, demand, books);

            var failed = day.Rules.NoPay ? NoPay.Settle(window, metered, checks, regulation, books, costs) : [];
            var regional = RegionalRates.Of(window, costs, books, demand);
            foreach (var product in Procurement.Of(window, costs))
            {
                product.Disqualify(failed);
                var bearers = ExemptExports.Bearing(window, demand, product.Product);
                var obligationsMw = allocation.ObligationsMw(window, product, owned, bearers);
                if (regional is null)
                {
                    Trades.MoveObligations(window.When, product.Product, day.Trades, obligationsMw);
                    Obligations.Charge(product, obligationsMw, books.Reserves, bearers, SettlementStage.Meter, window.When);
                }
                else
                {
                    regional.Charge(product, obligationsMw, bearers, day.Trades, SettlementStage.Meter);
                }
            }

            ForwardReserves.Settle(window, day.ForwardReserves, books);
            MustRunEnergy.Settle(window, day.MustRunCalls, metered, books);
            voltage?.Settle(window, metered);
            makeWhole.Reliability.Add(window, owned, demand);
            foreach (var segment in window.Segments)
            {
                makeWhole.Add(
                    segment, books.Earnings, id => DeliveryOf(day, segment, metered.GetValueOrDefault(new Asset(id, false)), checks[id]));
            }
        }

        var uncleared = new UnclearedEnergy(windows, day.PriceCorrections);
        var gaps =
            isSafeguarded || windows.Count == 0 ? whole.Split(meterInterval, whole).Except(windows.Select(window => window.When)) : [];
        foreach (var when in gaps)
        {
            var demand = Demand.Of(uncleared.Settle(when, meters, books.Energy));
            dayDemand.Add(demand);
            ShareLeftOver(when, demand, books);
        }

        books.Voltage.Recover(dayDemand, Charges.VoltageRecovery, SettlementStage.Day, whole);
        books.Contracts.Recover(dayDemand, Charges.ContractRecovery, SettlementStage.Day, whole);
        makeWhole.Settle(books, whole, dayDemand);
        return books.Close(whole);
    }

    private static void ShareLeftOver(Interval when, Demand demand, Books books)
    {
        if (books.Rules.Imbalances == ImbalancePricing.Uplift)
        {
            books.Energy.Recover(demand, Charges.BalancingUplift, SettlementStage.Meter, when);
        }
        else
        {
            ReturnNeutrality(when, demand, books.Energy);
        }
    }

    /// <summary>What energy leaves over passes through the neutrality account and back to demand.</summary>
    private static void ReturnNeutrality(Interval when, Demand demand, Pool pool)
    {
        var account = Item.OnAccount(Accounts.Neutrality, SettlementStage.Meter, when);
        var leftOver = -pool.Balance;
        if (demand.Exists && Cents.Nearest(leftOver) != 0)
        {
            pool.AddLump(account, leftOver);
            pool.AddLump(account with { Detail = LineDetails.Returned }, -leftOver);
        }

        pool.Recover(demand, Charges.Neutrality, SettlementStage.Meter, when);
    }

    /// <summary>
    /// A unit is made whole neither for time under contract, nor for the share of its instruction that it failed to deliver.
    /// </summary>
    private static Delivery DeliveryOf(DayRecord day, Segment segment, Metered? meter, IEnumerable<ReserveCheck> checks)
    {
        if (meter is null)
        {
            return Delivery.Whole;
        }

        var contracted = day.MustRunCalls.Where(call => call.Resource == meter.Position.Asset.Id)
            .Sum(call => segment.When.ShareWithin(call.Start, call.End));
        var delivered = meter.ExpectedMw == 0 ? 1 : Math.Clamp(meter.ActualMw / meter.ExpectedMw, 0, 1);
        var follows =
            NoPay.UnexplainedMw(segment, meter, checks, day.Rules) == 0 && !(segment.Last.IsSafeguarded && delivered < LeastDelivered);
        return new Delivery(Uncontracted: Math.Max(0, 1 - contracted), Delivered: follows ? 1 : delivered);
    }
}
