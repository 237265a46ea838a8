namespace Headroom.Operations.Tests;

/// <summary>Changes a few figures of an honest offer to anything at all: the least, the most, or a hair from either.</summary>
internal sealed class HostileOffers(Dice dice, Rulebook rulebook, int periods)
{
    private const int Changes = 22;

    public Resource From(Resource honest) =>
        Enumerable.Range(0, dice.Whole(1, 4)).Aggregate(honest, (offer, _) => Change(offer, honest.MaxMw[0]));

    private Resource Change(Resource offer, double sizeMw)
    {
        var unit = offer.Commitment ?? new Commitment();
        var storage = offer.Storage;
        Resource With(Commitment changed) => storage is null ? offer with { Commitment = changed } : Change(offer, storage, sizeMw);
        Series Mw() => Figures(0, 1e-7, 1, sizeMw / 2, sizeMw - 1e-7, sizeMw);
        return dice.Whole(1, Changes) switch
        {
            1 => offer with { MinMw = Figures(-sizeMw, -1e-7, 0, sizeMw / 2, sizeMw) },
            2 => offer with { MinMw = 0, SelfScheduleMw = 0, MaxMw = Mw() },
            3 => offer with { RampMwPerMinute = Figures(0, 1e-7, 0.01, 1, 1e7) },
            4 => offer with { RampDownMwPerMinute = Figures(0, 1e-7, 0.01, 1e7) },
            5 => offer with { InitialMw = dice.Pick(0, 1e-7, sizeMw) },
            6 => offer with { SelfScheduleMw = Mw() },
            7 or 8 => offer with { Energy = Steps(offer.Kind, sizeMw) },
            9 or 10 => offer with
            {
                Reserves = dice.Some(rulebook.Products, 0, 3)
                .ToDictionary(product => product.Id, product => Reserve(product, sizeMw))
            },
            11 => offer with { MaxEnergyMwh = dice.Pick(0, 1e-7, sizeMw, 1e7) },
            12 => offer with { Commitment = null, ReservesUseRamp = dice.Chance(0.5) },
            13 => With(unit with { InitialHours = dice.Pick(-1e9, -1, -1e-9, 1e-9, 1, 1e9) }),
            14 => With(unit with { StartupCost = Figures(0, 1e-7, 1e5, 5e6), NoLoadCost = Figures(-1e6, 0, 1e4, 1e6) }),
            15 => With(unit with { MinUpHours = dice.Pick(0, 1e-9, 7, 30, 2_000) }),
            16 => With(unit with { MinDownHours = dice.Pick(0, 1e-9, 7, 30, 2_000) }),
            17 => With(unit with { StartMinutes = dice.Pick<double?>(null, 0, 10, 30, 1e5), MaxStarts = dice.Pick<int?>(null, 0, 1) }),
            18 => With(unit with { StartupRampMw = Mw(), StartupMaxMw = Mw() }),
            19 => With(unit with { ShutdownRampMw = Mw(), ShutdownMaxMw = Mw() }),
            20 => With(unit with { MustRun = true }),
            21 => With(unit with { StartupTiers = [new() { OfflineHours = dice.Pick(0, 1, 2_000), Cost = 5e6 }] }),
            _ => With(unit with { FixedOnline = [.. Enumerable.Range(0, periods).Select(_ => dice.Pick<bool?>(true, false, null))] }),
        };
    }

    private Resource Change(Resource offer, EnergyStore storage, double sizeMw) => offer with
    {
        Storage = dice.Whole(1, 7) switch
        {
            1 => storage with { MaxMwh = Figures(0, 1e-7, 10, 4e5), InitialMwh = 0, FinalMinMwh = null },
            2 => storage with { MinMwh = Figures(0, 200, 400), FinalMaxMwh = dice.Pick<double?>(null, 400) },
            3 => storage with { MinChargeMw = Figures(0, 1e-7, sizeMw), ChargePrice = Price() },
            4 => storage with { ChargeEfficiency = Figures(0.01, 1), DischargeEfficiency = Figures(0.01, 0.5, 1) },
            5 => storage with { LossPerHour = Figures(0, 1e-7, 0.5, 1), InflowMw = Figures(0, 1, 1e7) },
            6 => storage with { ReserveMinutes = dice.Pick(0, 1e-7, 1e6) },
            _ => storage with { InitialMwh = dice.Pick(0, 400), FinalMinMwh = dice.Pick<double?>(null, 0, 400) },
        },
    };

    private EnergyStep[] Steps(ResourceKind kind, double sizeMw)
    {
        var ends = dice.Several(0, 2, _ => dice.Pick(1e-320, 1e-7, sizeMw / 2, sizeMw)).Order().Append(dice.Pick(sizeMw, 1e7)).ToList();
        var prices = Enumerable.Range(0, 2 * ends.Count).Select(_ => Price()).OrderBy(price => kind == ResourceKind.Demand ? -price : price)
            .ToList();
        return [.. ends.Select((end, i) =>
            new EnergyStep { UpToMw = end, Price = prices[2 * i], EndPrice = dice.Chance(0.3) ? prices[(2 * i) + 1] : default(Series?) })];
    }

    private ReserveOffer Reserve(Product product, double sizeMw)
    {
        var cap = rulebook.Offers.ReserveCap(product.Id);
        var offer = new ReserveOffer
        {
            Mw = Figures(0, 1e-7, sizeMw / 2),
            SelfProvidedMw = Figures(0, 0, 1e-7, sizeMw / 2),
            Price = Figures(-cap, 0, cap),
        };

        // The energy bid takes no draw of its own, so that each seed that found a fault keeps its moves.
        var bid = offer.Price[0] > 0 ? rulebook.Offers.MaxEnergyPrice : rulebook.Offers.MinEnergyPrice;
        return offer.Price[0] == 0 ? offer : offer with { EnergyPrice = bid };
    }

    private double Price() => dice.Pick(rulebook.Offers.MinEnergyPrice, 0, 1e-7, 30, 55, rulebook.Offers.MaxEnergyPrice);

    private Series Figures(params double[] choices) =>
        dice.Chance(0.7) ? dice.Pick(choices) : Series.From(periods, _ => dice.Pick(choices));
}
