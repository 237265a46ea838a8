using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Makes a few figures of a random case as small or as large as validation allows.</summary>
internal sealed class RandomExtremes
{
    private readonly Dice dice;
    private readonly List<string> changes = [];

    private RandomExtremes(int seed) => dice = new Dice(seed + 3_000_000, coarse: false);

    /// <summary>The result is valid, and its name says what was changed.</summary>
    public static MarketCase Of(MarketCase marketCase, int seed)
    {
        var extremes = new RandomExtremes(seed);
        var wanted = extremes.dice.Whole(1, 4);
        while (extremes.changes.Count < wanted)
        {
            var (name, changed) = extremes.Change(marketCase);
            if (changed is not null && CaseValidation.Problems(changed).Count == 0)
            {
                extremes.changes.Add(name);
                marketCase = changed;
            }
        }

        return marketCase with { Name = string.Join("; ", extremes.changes) };
    }

    private static Series Scaled(Series series, int periods, double factor) => Series.From(periods, t => series[t] * factor);

    private double Tiny() => dice.Pick(1e-320, 1e-12, 1e-9, 1e-7, 4e-7, 1e-6, 1e-5, 1e-4, 1e-3);

    private double Mw() => dice.Chance(0.6) ? Tiny() : dice.Pick(1e4, 1e5, 1e6, 1e7);

    private double Price() => dice.Chance(0.4) ? Tiny() : dice.Pick(1e4, 1e6, 1e7, 1e9);

    private double Hours() => dice.Chance(0.4) ? Tiny() : dice.Pick(1e3, 1e6, 1e9);

    private int Sign() => dice.Pick(1, -1);

    private (string Name, MarketCase? Case) Change(MarketCase marketCase)
    {
        if (dice.Chance(0.25))
        {
            return ChangeSystem(marketCase);
        }

        var resource = dice.Pick(marketCase.Resources);
        var (name, changed) = dice.Whole(0, 2) switch
        {
            0 when resource.Storage is { } storage => ChangeStorage(resource, storage),
            1 when resource.Storage is { } storage => ChangeStorage(resource, storage),
            0 when resource.Commitment is { } commitment => ChangeCommitment(resource, commitment),
            _ => ChangeOffer(resource, marketCase.Periods),
        };
        var resources = marketCase.Resources.Select(each => each.Id == resource.Id ? changed : each);
        return ($"{resource.Id} {name}", marketCase with { Resources = [.. resources] });
    }

    private (string Name, MarketCase? Case) ChangeSystem(MarketCase marketCase)
    {
        var mw = Mw();
        var price = Price();
        var tiny = Tiny();
        var load = dice.Pick(marketCase.Loads);
        var branch = marketCase.Branches.Count > 0 ? dice.Pick(marketCase.Branches) : null;
        MarketCase WithLoad(Load added) => marketCase with { Loads = [.. marketCase.Loads, added with { Id = $"x{changes.Count}" }] };
        MarketCase? WithBranch(Func<Branch, Branch> change) =>
            branch is null ? null : marketCase with { Branches = [.. marketCase.Branches.Select(b => b == branch ? change(b) : b)] };
        double Total(int t) => marketCase.Loads.Sum(each => each.Mw[t]);
        return dice.Whole(0, 10) switch
        {
            0 => ($"load {mw}", WithLoad(load with { Bus = dice.Pick(marketCase.Buses), Mw = Sign() * mw })),
            1 => ($"loads cancel to {tiny}", WithLoad(load with { Mw = Series.From(marketCase.Periods, t => tiny - Total(t)) })),
            2 => ($"only load {mw}", marketCase with { Loads = [load with { Mw = mw }] }),
            3 => ($"limitMw {mw}", WithBranch(each => each with { LimitMw = mw })),
            4 => ($"overloadPrice {price}", WithBranch(each => each with { OverloadPrice = price })),
            5 => ($"requirements {mw}", marketCase with
            {
                Requirements = [.. marketCase.Requirements.Select(each => each with { MinMw = mw, MaxMw = null })],
            }),
            6 => ($"unservedEnergy {price}", marketCase with { Penalties = marketCase.Penalties with { UnservedEnergy = price } }),
            7 => ($"surplusEnergy {price}", marketCase with { Penalties = marketCase.Penalties with { SurplusEnergy = price } }),
            8 => ($"resourceLimit {price}", marketCase with { Penalties = marketCase.Penalties with { ResourceLimit = price } }),
            9 => ($"reactance {mw}", WithBranch(each => each with { Reactance = mw, PhaseShiftDegrees = 0 })),
            _ => ($"two loads of ±{mw}", marketCase with
            {
                Loads = [.. marketCase.Loads, load with { Id = "plus", Mw = mw }, load with { Id = "minus", Mw = tiny - mw }],
            }),
        };
    }

    private (string Name, Resource Resource) ChangeOffer(Resource resource, int periods)
    {
        var mw = Mw();
        var price = Price();
        var tiny = Tiny();
        var direction = resource.Kind == ResourceKind.Demand ? -1 : 1;
        var first = resource.Energy[0];
        var last = resource.Energy[^1];
        Resource WithReserves(Func<ReserveOffer, ReserveOffer> change) =>
            resource with { Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => change(offer.Value)) };
        EnergyStep Sliver(double toMw) => new() { UpToMw = toMw, Price = first.Price[0] - (direction * 5), EndPrice = first.Price };
        var factor = mw / Math.Max(1, resource.MaxMw[0]);
        return dice.Whole(0, 12) switch
        {
            0 => ($"sloped step {tiny} wide", resource with { Energy = [Sliver(tiny), .. resource.Energy] }),
            1 => ($"last price {price}", resource with
            {
                Energy = [.. resource.Energy.SkipLast(1), last with { Price = direction * price, EndPrice = null }],
            }),
            2 => ($"first price {price}", resource with
            {
                Energy = [first with { Price = -direction * price, EndPrice = null }, .. resource.Energy.Skip(1)],
            }),
            3 => ($"slope {price}", resource with
            {
                Energy = [.. resource.Energy.SkipLast(1), last with { EndPrice = last.Price[0] + (direction * price) }],
            }),
            4 => ($"size {mw}", resource with
            {
                MinMw = Scaled(resource.MinMw, periods, factor),
                MaxMw = Scaled(resource.MaxMw, periods, factor),
                SelfScheduleMw = Scaled(resource.SelfScheduleMw, periods, factor),
                InitialMw = resource.InitialMw * factor,
                Energy = [.. resource.Energy.Select(step => step with { UpToMw = Scaled(step.UpToMw, periods, factor) })],
            }),
            5 => ($"minMw -{mw}", resource with { MinMw = -mw }),
            6 => ($"minMw {tiny}", resource with { MinMw = dice.Chance(0.5) ? tiny : resource.MaxMw[0] - tiny }),
            7 => ($"ramp {mw}", resource with { RampMwPerMinute = mw, RampDownMwPerMinute = null }),
            8 => ($"initialMw {mw}", resource with { InitialMw = mw }),
            9 => ($"reserve mw {mw}", WithReserves(offer => offer with { Mw = mw })),
            10 => ($"reserve price {price}", WithReserves(offer => offer with { Price = Sign() * price })),
            11 => ($"selfProvidedMw {mw}", WithReserves(offer => offer with { SelfProvidedMw = mw })),
            _ => dice.Chance(0.5)
                ? ($"maxEnergyMwh {mw}", resource with { MaxEnergyMwh = mw })
                : ($"selfScheduleMw {tiny}", resource with { SelfScheduleMw = tiny }),
        };
    }

    private (string Name, Resource Resource) ChangeCommitment(Resource resource, Commitment unit)
    {
        var hours = Hours();
        var price = Price();
        var mw = Mw();
        var (name, changed) = dice.Whole(0, 6) switch
        {
            0 => ($"initialHours {hours}", unit with { InitialHours = Sign() * hours }),
            1 => ($"minimum times {hours}", unit with { MinUpHours = hours, MinDownHours = dice.Pick(0, hours) }),
            2 => ($"all times {hours}", unit with { InitialHours = Sign() * hours, MinUpHours = hours, MinDownHours = hours }),
            3 => ($"startupCost {price}", unit with { StartupCost = price, StartupTiers = [] }),
            4 => ($"noLoadCost {price}", unit with { NoLoadCost = Sign() * price }),
            5 => ($"startMinutes {hours}", unit with { StartMinutes = hours }),
            _ => ($"start and stop limits {mw}", unit with { StartupRampMw = mw, ShutdownMaxMw = mw }),
        };
        return (name, resource with { Commitment = changed });
    }

    private (string Name, Resource Resource) ChangeStorage(Resource resource, EnergyStore storage)
    {
        var mw = Mw();
        var price = Price();
        var minutes = dice.Chance(0.5) ? Tiny() : 1e6;
        var (name, changed) = dice.Whole(0, 8) switch
        {
            0 => ("chargeEfficiency 0.01", storage with { ChargeEfficiency = 0.01 }),
            1 => ("dischargeEfficiency 0.01", storage with { DischargeEfficiency = 0.01 }),
            2 => ($"maxMwh {mw}", storage with
            {
                MaxMwh = mw,
                MinMwh = 0,
                InitialMwh = mw * dice.Pick(0, 0.5, 1),
                FinalMinMwh = dice.Pick<double?>(null, mw),
                FinalMaxMwh = null,
            }),
            3 => ($"maxChargeMw {mw}", storage with { MaxChargeMw = mw, MinChargeMw = dice.Pick(0, mw) }),
            4 => ($"chargePrice {price}", storage with { ChargePrice = Sign() * price }),
            5 => ("lossPerHour 1", storage with { LossPerHour = 1 - dice.Pick(0, Tiny()) }),
            6 => ($"inflowMw {mw}", storage with { InflowMw = mw }),
            7 => ($"reserveMinutes {minutes}", storage with { ReserveMinutes = minutes }),
            _ => ($"target {mw} at {price}", storage with { TargetMwh = mw, TargetPrice = price }),
        };
        return (name, resource with { Storage = changed });
    }
}
