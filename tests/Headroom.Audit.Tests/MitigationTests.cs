using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Tests;

/// <summary>In the pocket, 110 MW of load lie behind a line of 100 MW. Far asks $20, and Local's reference is $40.</summary>
public sealed class MitigationTests
{
    private const string Local = "Local";

    private static readonly MarketCase Pocket = Markets.Example("pocket-mitigated");

    [Theory]
    [InlineData(40, 60, 60)]
    [InlineData(40, 60.01, 40)]
    [InlineData(100, 125, 125)]
    [InlineData(100, 125.01, 100)]
    public void An_offer_may_reach_its_threshold_and_no_further(double reference, double offer, double lmp)
    {
        var market = Pocket.With(
            Local, unit => unit with { Energy = Steps((100, offer)), Reference = new() { Energy = Steps((100, reference)) } });

        Assert.Equal(lmp, Lmp(Markets.Audited(market)), 6);
    }

    [Fact]
    public void Only_the_periods_with_an_impact_are_replaced_and_a_pass_that_is_known_is_skipped()
    {
        var result = Markets.Audited(Loaded(90, 110));

        Assert.Equal([new MitigatedOffer(Local, 2) { AsOffered = 1_000, AtReferences = 40 }], result.Mitigated!);
        Assert.Equal(["as offered", "at references", "mitigated"], result.Passes!.Select(pass => pass.Name));
        Assert.Equal(2, Markets.Audited(Pocket).Passes!.Count);
        Assert.Equal(2, Markets.Audited(Loaded(90)).Passes!.Count);
        Assert.Single(Markets.Audited(Markets.Example("pocket-within-threshold")).Passes!);
    }

    [Fact]
    public void A_step_that_passes_stays_and_the_staircase_does_not_fall()
    {
        var market = Pocket.With(Local, unit => unit with { Energy = Steps((5, 55), (100, 1_000)) });

        Assert.Equal(55, Lmp(Markets.Audited(market)), 6);
    }

    [Fact]
    public void A_slope_or_MW_beyond_the_reference_hide_nothing()
    {
        var sloped = Pocket.With(Local, unit => unit with { Energy = [new() { UpToMw = 100, Price = 40, EndPrice = 1_000 }] });
        var beyond = Pocket.With(Local, unit => unit with
        {
            Energy = Steps((5, 40), (100, 1_000)),
            Reference = new() { Energy = Steps((5, 40)) },
        });

        Assert.Equal(40, Lmp(Markets.Audited(sloped)), 6);
        Assert.Equal(40, Lmp(Markets.Audited(beyond)), 6);
    }

    [Fact]
    public void A_dear_cold_start_is_caught_by_its_make_whole_which_is_paid_on_the_reference()
    {
        var market = Pocket.With(Local, unit => unit with
        {
            Energy = Steps((100, 40)),
            Commitment = new() { InitialHours = -9, StartupCost = 500, StartupTiers = [new() { OfflineHours = 8, Cost = 40_000 }] },
            Reference = unit.Reference! with { Commitment = new() { StartupCost = 500 } },
        });

        var result = Markets.Audited(market);

        Assert.Equal(MitigationCause.MakeWhole, Assert.Single(result.Mitigated!).Cause);
        Assert.Equal(500m, result.Statements["local"][Charges.MakeWhole]);
    }

    [Fact]
    public void A_raised_minimum_is_caught_by_its_make_whole()
    {
        var market = Pocket.With(Local, unit => unit with
        {
            MinMw = 100,
            Energy = Steps((100, 60)),
            Commitment = new(),
            Reference = unit.Reference! with { MinMw = 5 },
        });

        var result = Markets.Audited(market);

        Assert.Equal(10, result.Periods[0].Resources[Local].EnergyMw, 6);
        Assert.Equal(0m, result.Statements["local"][Charges.MakeWhole]);
    }

    [Fact]
    public void A_slowed_ramp_is_caught_by_the_price()
    {
        var market = Pocket.With(Local, unit => unit with
        {
            Energy = Steps((100, 40)),
            InitialMw = 0,
            RampMwPerMinute = 0.1,
            Reference = unit.Reference! with { RampMwPerMinute = 5 },
        });

        Assert.Equal(40, Lmp(Markets.Audited(market)), 6);
    }

    /// <summary>Were only the peak hour replaced, the no-load cost of the other two would still keep the unit off.</summary>
    [Fact]
    public void Dear_hours_around_the_peak_do_not_keep_a_unit_off_in_it()
    {
        var market = Loaded(110, 90, 90).With(Local, unit => unit with
        {
            Energy = Steps((100, 40)),
            Commitment = new() { NoLoadCost = 1e6, MinUpHours = 3 },
            Reference = unit.Reference! with { Commitment = new() { NoLoadCost = 100 } },
        });

        var result = Markets.Audited(market);

        Assert.Equal(40, Lmp(result), 6);
        Assert.Equal(300m, result.Statements["local"][Charges.MakeWhole]);
    }

    [Fact]
    public void Affiliates_that_cover_for_each_other_are_replaced_together_and_so_is_a_battery()
    {
        var local = Pocket.Resources[1];
        var battery = local with
        {
            Id = "Battery",
            Coordinator = "cousin",
            Kind = ResourceKind.Storage,
            Storage = new() { MaxMwh = 100, InitialMwh = 50, MaxChargeMw = 100, ChargePrice = 999 },
        };

        var result = Markets.Audited(Pocket with { Resources = [.. Pocket.Resources, battery] });

        Assert.Equal(["Battery", Local], result.Mitigated!.Select(entry => entry.Resource));
        Assert.Equal(40, Lmp(result), 6);
    }

    [Theory]
    [InlineData(AuctionDesign.CoOptimised)]
    [InlineData(AuctionDesign.Sequential)]
    public void A_reserve_offer_is_replaced_if_it_raises_its_own_product_s_price(AuctionDesign design)
    {
        var market = Pocket.With(Local, unit => unit with
        {
            Energy = Steps((100, 40)),
            Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 50, Price = 250 } },
            Reference = unit.Reference! with { Reserves = new Dictionary<string, ReferenceReserve> { ["spin"] = new() { Price = 4 } } },
        }) with
        {
            Rules = Pocket.Rules.Under(design),
            Products = [new() { Id = "spin", ResponseMinutes = 10 }],
            Requirements = [new() { Id = "spin", Product = "spin", MinMw = 20 }],
        };

        var result = Markets.Audited(market);

        Assert.Equal("spin", Assert.Single(result.Mitigated!).Product);
        Assert.Equal(80m, result.Statements["local"][Charges.Reserve]);
        Assert.Equal(20, PivotalSuppliers.Of(market, result, 1).Single(limit => limit.Subject == "spin").Pivotal["local"]);
    }

    [Fact]
    public void A_region_has_thresholds_of_its_own_which_survive_a_file()
    {
        var tight = new Dictionary<string, MitigationThresholds> { ["pocket"] = new() { MaxPrice = 10 } };
        var market = Markets.Example("pocket-within-threshold") with
        {
            Regions = [new() { Id = "pocket", Buses = ["B"] }],
            Rules = new() { Mitigation = new() { Regions = tight }, ReliabilityCommitment = true },
        };

        var result = ResultJson.Read(ResultJson.Write(Markets.Clear(market)));

        Assert.Equal(40, Lmp(result), 6);
        Assert.Empty(ResultAudit.CheckSettled(CaseJson.Read(CaseJson.Write(market)), result));
        Assert.Equal("rules.mitigation.regions", Assert.Single(CaseValidation.Problems(market with { Regions = [] })).Field);
    }

    [Fact]
    public void The_audit_refuses_mitigation_that_is_left_out_or_made_up()
    {
        var market = Loaded(90, 110);
        var result = Markets.Audited(market);
        var unmitigated = Markets.Clear(market with { Rules = new() }) with { Rules = market.Rules };

        Assert.NotEmpty(ResultAudit.Check(market, unmitigated with { Mitigated = [] }));
        Assert.NotEmpty(
            ResultAudit.Check(market, unmitigated with { Mitigated = result.Mitigated, MitigationRuns = result.MitigationRuns }));
        Assert.NotEmpty(ResultAudit.Check(market, result with { Mitigated = [] }));
        Assert.NotEmpty(ResultAudit.Check(market, result with { Mitigated = [new(Local, 1), .. result.Mitigated!] }));
        Assert.NotEmpty(ResultAudit.Check(market with { Rules = new() }, unmitigated with { Rules = new(), Mitigated = [new(Local, 2)] }));
    }

    /// <summary>The engine and the audit walk the same passes, so a fault in those must show in the audit's own test.</summary>
    [Theory]
    [InlineData(30)]
    [InlineData(990)]
    public void The_audit_notices_passes_that_misread_a_reference(double misread)
    {
        var wrong = Pocket.With(Local, unit => unit with { Reference = new() { Energy = Steps((100, misread)) } });
        var findings = new Findings();

        var result = MarketClearing.Clear(wrong, cancellation: TestContext.Current.CancellationToken);
        Passes.PassAudit.Check(Pocket, PassSequence.Of(wrong)!, result, findings);

        Assert.Contains(findings.ToList(), finding => finding.Subject == Local);
    }

    [Fact]
    public void The_owner_learns_what_was_replaced_and_why_and_the_monitor_who_was_pivotal()
    {
        var result = Markets.Audited(Pocket);

        var answers = ResultExplainer.Explain(Pocket, result, new() { Resource = Local, Coordinator = "local" }).Answers;
        var limit = Assert.Single(PivotalSuppliers.Of(Pocket, result, 1));

        Assert.Equal("Why was my offer replaced?", answers[0].Question);
        Assert.Contains("is 1000, against a reference of 40 that allows 60. The price of energy at its bus was $1,000.00", answers[0].Text);
        Assert.Contains("its offer of $40.00", answers[1].Text);
        Assert.Equal([KeyValuePair.Create("local", 10.0)], limit.Pivotal);
    }

    [Fact]
    public void Mitigation_never_raises_an_offer() => Markets.ForSeeds(60, Random, (market, _) =>
    {
        Assert.Empty(CaseValidation.Problems(market));
        var result = Markets.Audited(market);
        var cleared = MitigatedOffers.AsCleared(market, result);
        Assert.Empty(CaseValidation.Problems(cleared));
        foreach (var (sent, used) in market.Resources.Zip(cleared.Resources))
        {
            Assert.All(Enumerable.Range(0, market.Periods), t => AssertNoDearer(sent, used, t));
        }

        // Any question can be answered, whatever the design and the pricing rule.
        Assert.All(result.Mitigated!.Take(1), entry =>
            Assert.NotEmpty(ResultExplainer.Explain(market, result, new() { Resource = entry.Resource, Period = entry.Period }).Answers));
        Assert.All(PivotalSuppliers.Of(market, result, 1).SelectMany(limit => limit.Pivotal.Values), mw => Assert.True(mw > 0));
        return result.Mitigated!.Count > 0;
    });

    private static MarketCase Random(int seed) => (seed % 5) switch
    {
        0 => RandomCase.Auctioned(seed).WithReferences(seed),
        1 => MeritOrderTests.Random(seed).WithReferences(seed),
        _ => RandomCase.Of(seed).WithReferences(seed),
    };

    private static void AssertNoDearer(Resource sent, Resource used, int t)
    {
        const double Rounding = 1e-6;
        for (var mw = Math.Min(0, sent.MinMw[t]); mw + 1 <= sent.MaxMw[t]; mw++)
        {
            Assert.True(new EnergyCurve(used, t).Between(mw, mw + 1) <= new EnergyCurve(sent, t).Between(mw, mw + 1) + Rounding);
        }

        Assert.All(sent.Reserves, offer => Assert.True(used.Reserves[offer.Key].Price[t] <= offer.Value.Price[t]));
        Assert.True(used.MinMw[t] <= sent.MinMw[t] && used.MaxMw[t] == sent.MaxMw[t]);
        Assert.False(used.Commitment?.NoLoadCost[t] > sent.Commitment?.NoLoadCost[t]);
        Assert.All(Enumerable.Range(0, 12), hours =>
            Assert.False(used.Commitment?.StartupCostAfter(hours, t) > sent.Commitment?.StartupCostAfter(hours, t)));
    }

    private static MarketCase Loaded(params double[] mw) =>
        Pocket with { Periods = mw.Length, Loads = [Pocket.Loads[0] with { Mw = Series.Of(mw) }] };

    private static EnergyStep[] Steps(params (double Mw, double Price)[] steps) =>
        [.. steps.Select(step => new EnergyStep { UpToMw = step.Mw, Price = step.Price })];

    private static double Lmp(MarketResult result) => result.Periods[0].Buses["B"].Lmp;
}
