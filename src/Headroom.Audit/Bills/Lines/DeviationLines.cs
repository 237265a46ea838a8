using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>What meters show beyond instructions and schedules: first the instructions that it undoes, then the rest.</summary>
internal static class DeviationLines
{
    /// <summary>A meter this near the schedule before, as a share of the net instruction, shows that nothing was followed.</summary>
    private const double UnmovedShare = 0.01;

    /// <param name="day">Every meter interval of the day.</param>
    public static void Add(IntervalBill bill, IReadOnlyList<MeterInterval> day)
    {
        var prices = new Dictionary<string, double>();
        var priceAt = bill.Interval.Stretches.Count > 0 ? ExPostPrices(bill) : UnclearedPrices(bill, day);
        var imbalances = ImbalanceLines.Of(bill);
        imbalances?.Add();
        foreach (var (meter, value) in bill.OwnedMeters)
        {
            var owner = value.Owner;
            var key = LineKey.For(owner.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, bill.When)
                with
            { Subject = owner.Asset.Id };
            var mwh = value.DeviationMw * bill.When.Hours;
            var undone = owner.Asset.IsLoad ? [] : Undone(bill, meter, imbalances);
            foreach (var instruction in undone.Where(instruction => instruction.Owner.IsHeldLike(owner)))
            {
                bill.Due.Add(key with { When = instruction.When, Detail = LineDetails.NotDelivered }, -instruction.Mwh, instruction.Price);
                mwh += instruction.Mwh;
            }

            if (!prices.TryGetValue(owner.Bus, out var price))
            {
                price = priceAt(owner.Bus);
                prices[owner.Bus] = price;
            }

            bill.Due.Add(key, mwh, imbalances?.DeviationPrice(owner.Bus, mwh) ?? price, value.IsEstimated);
        }

        if (imbalances is null)
        {
            UntakenDemandLines.Add(bill, priceAt);
        }
    }

    /// <summary>The real-time price that staff have entered for the start of the interval, if any.</summary>
    public static double? EnteredPrice(IntervalBill bill, string bus) => EnteredPrice(bill, bus, bill.When.Start);

    public static double? EnteredPrice(IntervalBill bill, string bus, DateTimeOffset instant) =>
        bill.Day.PriceCorrections.LastOrDefault(each =>
        each is { Timeframe: Timeframe.RealTime, Product: null } && (each.Bus ?? bus) == bus
        && new TimeRange(each.Start, each.End).Contains(instant))?.Price;

    /// <summary>price = Σ LMP × |net MWh instructed| ÷ Σ |net MWh instructed|, or the mean LMP if none was instructed</summary>
    private static Func<string, double> ExPostPrices(IntervalBill bill)
    {
        double InstructedMw(MarketPeriod market) => !market.IsOperators ? 0 : MarketEnergyLines.Changes(market, bill.IsSafeguarded)
            .Where(change => change is { Asset.IsLoad: false, IsVirtual: false })
            .Sum(change => change.Mw);

        var stretches = bill.Interval.Stretches;
        (int Stretch, MarketPeriod Market, double Mwh)[] instructed =
        [
            .. stretches.SelectMany((stretch, i) =>
                stretch.Last.Markets.Select(market => (i, market, stretch.When.Hours * Math.Abs(InstructedMw(market))))),
        ];
        return bus =>
        {
            // An administered price takes its share of the time. The formula prices the rest.
            double?[] entered =
            [
                .. stretches.Select(stretch =>
                    bill.IsSafeguarded && !stretch.Last.IsRealTime ? EnteredPrice(bill, bus, stretch.When.Start) : null),
            ];
            double[] otherHours = [.. stretches.Select((stretch, i) => entered[i] is null ? stretch.When.Hours : 0)];
            var weighted = Array.FindAll(instructed, each => each.Mwh > 0 && entered[each.Stretch] is null);
            var mwh = weighted.Sum(each => each.Mwh);
            var other = otherHours.Sum() == 0 ? 0
                : mwh > DueLines.NoMwh ? weighted.Sum(each => each.Mwh * each.Market.Lmp(bus)) / mwh
                : MeanLmp(stretches, otherHours, bus);
            return Array.TrueForAll(entered, price => price is null)
                ? other
                : stretches.Select((stretch, i) => stretch.When.Hours * (entered[i] ?? other)).Sum() / stretches.Sum(one => one.When.Hours);
        };
    }

    /// <summary>A price that staff entered, or else the day's mean LMP.</summary>
    private static Func<string, double> UnclearedPrices(IntervalBill bill, IReadOnlyList<MeterInterval> day)
    {
        var mean = TimeWeighted([.. day.SelectMany(interval => interval.Stretches)]);
        return bus => EnteredPrice(bill, bus) ?? mean(bus);
    }

    private static Func<string, double> TimeWeighted(IReadOnlyList<Stretch> stretches)
    {
        double[] hours = [.. stretches.Select(stretch => stretch.When.Hours)];
        return bus => MeanLmp(stretches, hours, bus);
    }

    private static double MeanLmp(IReadOnlyList<Stretch> stretches, double[] weights, string bus) =>
        stretches.Zip(weights, (stretch, weight) => weight * stretch.Last.Lmp(bus)).Sum() / weights.Sum();

    /// <summary>What the meter shows was not delivered of each instruction, in the finest parts that its readings tell apart.</summary>
    private static IEnumerable<Instruction> Undone(IntervalBill bill, Meter meter, ImbalanceLines? imbalances)
    {
        var edges = bill.Interval.Stretches.SelectMany(stretch => new[] { stretch.When.Start, stretch.When.End });
        foreach (var part in bill.When.CutAt(edges.Where(edge => !meter.IsReadAcross(edge))))
        {
            Stretch[] stretches = [.. bill.Interval.Stretches.Where(stretch => part.Contains(stretch.When.Start))];
            var deviationMwh = meter.DeviationMwh(part, stretches);
            if (Math.Abs(deviationMwh) <= DueLines.NoMwh)
            {
                continue;
            }

            Instruction[] instructions =
            [
                .. stretches.Where(stretch => stretch.Last.IsRealTime)
                    .Select(stretch => imbalances?.AsBid(stretch.Last, meter.Asset) is var (owner, mw, price)
                        ? new Instruction(owner, stretch.When, mw * stretch.When.Hours, price)
                        : bill.IsSafeguarded && stretch.Last.Case.Balancing is null ? InstructionIn(stretch, meter) : null)
                    .OfType<Instruction>(),
            ];
            var netMwh = instructions.Sum(instruction => instruction.Mwh);
            var stayedPut = Math.Abs(deviationMwh + netMwh) <= UnmovedShare * Math.Abs(netMwh);
            foreach (var undone in stayedPut ? instructions : MostGainfulFirst(instructions, deviationMwh))
            {
                yield return undone;
            }
        }
    }

    private static Instruction? InstructionIn(Stretch stretch, Meter meter)
    {
        var owner = meter.OwnerAt(stretch.When.Start);
        var before = stretch.Last.Before?.Energy.GetValueOrDefault(meter.Asset);
        var mw = meter.ExpectedMw(stretch) - (before?.IsHeldLike(owner) == true ? before.ServedMw : 0);
        return Math.Abs(mw) > Tolerance.PublishedMw
            ? new Instruction(owner, stretch.When, mw * stretch.When.Hours, stretch.Last.Lmp(owner.Bus))
            : null;
    }

    /// <summary>A shortfall undoes the rises that were paid most, and an excess the falls that were charged least.</summary>
    private static IEnumerable<Instruction> MostGainfulFirst(Instruction[] instructions, double deviationMwh)
    {
        var side = deviationMwh < 0 ? 1 : -1;
        var leftMwh = Math.Abs(deviationMwh);
        foreach (var instruction in instructions.Where(each => side * each.Mwh > 0).OrderByDescending(each => side * each.Price))
        {
            var undoneMwh = Math.Min(leftMwh, Math.Abs(instruction.Mwh));
            leftMwh -= undoneMwh;
            yield return instruction with { Mwh = side * undoneMwh };
        }
    }

    /// <param name="Mwh">Of injection, beyond the market before.</param>
    private sealed record Instruction(ScheduledEnergy Owner, TimeRange When, double Mwh, double Price);
}
