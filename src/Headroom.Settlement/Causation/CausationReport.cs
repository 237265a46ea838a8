namespace Headroom.Settlement;

/// <summary>
/// What each customer would pay for regulation and load following by cause, beside what it would pay by its share of energy.
/// </summary>
/// <param name="System">The sums over all customers.</param>
/// <param name="Customers">Those that pay most by cause come first.</param>
public sealed record CausationReport(
    int Hours, CustomerBill System, IReadOnlyList<CustomerBill> Customers, IReadOnlyList<MeterQuality> Meters)
{
    /// <param name="regulationPrice">Dollars per hour for each MW of the regulation metric.</param>
    /// <param name="loadFollowingPrice">The same for load following.</param>
    public static CausationReport Of(CostCausation causation, double regulationPrice, double loadFollowingPrice)
    {
        double Cost(CausedHour hour) => (regulationPrice * hour.RegulationMw) + (loadFollowingPrice * hour.LoadFollowingMw);
        var sums = new Dictionary<string, Sums>();
        var span = causation.Covered.Sum();
        var meters = causation.Share((customer, hour, own) =>
        {
            var sum = sums.GetValueOrDefault(customer) ?? (sums[customer] = new Sums());
            var system = causation.Hours[hour];
            var covered = causation.Covered[hour];
            sum.Mwh += own.Mwh;
            sum.RegulationMw += covered * own.RegulationMw / span;
            sum.LoadFollowingMw += covered * own.LoadFollowingMw / span;
            sum.ByCause += covered * Cost(own);

            // An hour with no net energy has no shares of it, and is left as its causes have it.
            sum.ByEnergy += covered * (system.Mwh > Negligible.Mwh ? Cost(system) * own.Mwh / system.Mwh : Cost(own));
        });

        var ordered = sums.OrderByDescending(sum => sum.Value.ByCause).ThenBy(sum => sum.Key, StringComparer.Ordinal).ToList();
        decimal[] Rounded(Func<Sums, double> dollars) => Cents.Apportion([.. ordered.Select(sum => Cents.Figure(dollars(sum.Value)))]);
        var byCause = Rounded(sum => sum.ByCause);
        var byEnergy = Rounded(sum => sum.ByEnergy);
        var bills = ordered.Select((sum, i) =>
            new CustomerBill(sum.Key, sum.Value.Mwh, sum.Value.RegulationMw, sum.Value.LoadFollowingMw, byCause[i], byEnergy[i])).ToList();
        var total = new CustomerBill(
            "system", bills.Sum(b => b.Mwh), bills.Sum(b => b.RegulationMw), bills.Sum(b => b.LoadFollowingMw), byCause.Sum(),
            byEnergy.Sum());
        return new CausationReport(causation.Hours.Count, total, bills, meters);
    }

    private sealed class Sums
    {
        public double Mwh { get; set; }

        public double RegulationMw { get; set; }

        public double LoadFollowingMw { get; set; }

        public double ByCause { get; set; }

        public double ByEnergy { get; set; }
    }
}

/// <param name="RegulationMw">Its mean hourly share.</param>
/// <param name="LoadFollowingMw">Its mean hourly share.</param>
/// <param name="ByCause">Dollars that it pays. Negative is a credit.</param>
public sealed record CustomerBill(
    string Customer, double Mwh, double RegulationMw, double LoadFollowingMw, decimal ByCause, decimal ByEnergy);
