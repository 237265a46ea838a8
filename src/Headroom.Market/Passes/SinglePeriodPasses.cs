namespace Headroom.Market.Passes;

/// <summary>Periods cleared singly and in order. Each resource starts a period in the state in which the one before left it.</summary>
internal sealed class SinglePeriodPasses(MarketCase marketCase) : PassSequence(marketCase)
{
    private const int Digits = 6;

    private MarketRules RulesOfOne => Case.Rules with { PeriodsSingly = false };

    /// <param name="t">Counted from 0.</param>
    public static string NameOf(int t) => $"period {t + 1}";

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared)
    {
        var t = cleared.Count;
        if (t == Case.Periods)
        {
            return null;
        }

        var period = CasePeriods.Cut(Case, t, 1);
        var resources = t == 0 ? period.Resources : period.Resources.Zip(cleared[^1].Pass.Case.Resources, (now, before) =>
            After(now, before, cleared.Select(each => each.Result.Periods[0].Resources[now.Id])));
        resources = t == Case.Periods - 1 ? resources : resources.Select(WithoutFinalLevel);
        return new Pass(NameOf(t), period with { Rules = RulesOfOne, Resources = [.. resources] });
    }

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published) =>
    [
        .. published.Periods.TakeWhile(period => period.Cost is not null).Select((period, t) => new MarketResult
        {
            Status = published.Status,
            Cost = period.Cost!.Value,
            Bound = published.Passes?.ElementAtOrDefault(t)?.Bound ?? period.Cost.Value,
            Rules = RulesOfOne,
            Violations = [.. published.Violations.Where(each => each.Period == t + 1).Select(each => each with { Period = 1 })],
            SelfProvisionCuts =
                [.. published.SelfProvisionCuts.Where(each => each.Period == t + 1).Select(each => each with { Period = 1 })],
            Periods = [period],
        }),
    ];

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        MarketResult[] results = [.. cleared.Select(each => each.Result)];
        return new MarketResult
        {
            Status = StatusOf(cleared),
            Cost = Math.Round(results.Sum(result => result.Cost), Digits),
            Bound = Math.Round(results.Sum(result => result.Bound), Digits),
            Violations = [.. results.SelectMany((result, t) => result.Violations.Select(each => each with { Period = t + 1 }))],
            Warnings = [.. results.SelectMany(result => result.Warnings).Distinct()],
            SelfProvisionCuts =
                [.. results.SelectMany((result, t) => result.SelfProvisionCuts.Select(each => each with { Period = t + 1 }))],
            Periods = [.. results.Select(result => result.Periods[0] with { Cost = result.Cost })],
        };
    }

    private static Resource WithoutFinalLevel(Resource resource) => resource.Storage is not { } storage ? resource
        : resource with { Storage = storage with { FinalMinMwh = null, FinalMaxMwh = null, TargetMwh = null, TargetPrice = null } };

    /// <param name="before">The resource as the pass before saw it.</param>
    private Resource After(Resource now, Resource before, IEnumerable<Award> awards)
    {
        var award = awards.Last();
        var hours = Case.PeriodMinutes / 60;
        return now with
        {
            InitialMw = award.EnergyMw,
            MaxEnergyMwh = now.MaxEnergyMwh is { } mwh ? Math.Max(0, mwh - (awards.Sum(each => each.EnergyMw) * hours)) : null,
            Commitment = now.Commitment is { } unit ? After(unit, before, award.Online, hours) : null,
            Storage = now.Storage is { } storage ? storage with { InitialMwh = award.StoredMwh!.Value } : null,
        };
    }

    private static Commitment After(Commitment now, Resource before, bool online, double hours)
    {
        var held = before.InitialHours();
        var starts = online && held <= 0 ? 1 : 0;
        return now with
        {
            InitialHours = online ? Math.Max(0, held) + hours : Math.Min(0, held) - hours,
            MaxStarts = before.Commitment!.MaxStarts is { } most ? Math.Max(0, most - starts) : null,
        };
    }
}
