using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Explaining;

/// <summary>One period of one clearing, as the operator or one coordinator may see it.</summary>
/// <param name="T">Counted from 0.</param>
internal sealed record ExplanationContext(MarketCase Case, MarketResult Result, int T, string? Coordinator)
{
    /// <summary>The real bus behind each one that congestion management adds for a coordinator's schedule.</summary>
    public Dictionary<string, string> Hosts { get; init; } = [];

    public PeriodResult Period => Result.Periods[T];

    public double Hours => Case.PeriodMinutes / 60;

    public IEnumerable<Resource> VisibleResources => Case.Resources.Where(resource => MaySee(Coordinator, resource));

    public static bool MaySee(string? coordinator, Resource resource) => coordinator is null || coordinator == resource.Coordinator;

    public bool MaySee(string resource) => VisibleResources.Any(each => each.Id == resource);

    /// <summary>The same period of one of the passes that the result was put together from.</summary>
    public ExplanationContext InPass(string name)
    {
        var (pass, result) = PassSequence.Of(Case)!.PassesOf(Result).First(each => each.Pass.Name == name);
        return this with { Case = pass.Case, Result = result };
    }

    public double Lmp(string bus) => Period.PriceAt(bus).Lmp;

    /// <summary>Whether a bus, or all of a node, lies where a requirement counts reserve.</summary>
    public bool Covers(Coverage coverage, string location) =>
        Case.Nodes.Any(node => node.Id == location)
            ? new NodeWeights(Case).Spread(location, T).All(at => coverage.Buses.Contains(at.Bus))
            : coverage.Buses.Contains(location);

    public string Host(string bus) => Hosts.GetValueOrDefault(bus, bus);

    /// <summary>Qualifies a price that holds only inside a balanced schedule.</summary>
    public string Within(Resource resource) => Hosts.ContainsKey(resource.Bus) ? $" within {resource.Coordinator}'s schedule" : "";

    public ResourceSchedule ScheduleOf(Resource resource) => new(Case, resource, Result.Periods);

    /// <summary>A row's shadow price, in this period or a later one; 0 beyond the horizon.</summary>
    public double Price(ConstraintKind kind, string subject, int later = 0) =>
        Result.Periods.ElementAtOrDefault(T + later)?.ShadowPrices.Where(row => row.Kind == kind && row.Subject == subject)
            .Sum(row => row.Price) ?? 0;

    public double ViolationMw(ConstraintKind kind, string subject, string? detail = null) =>
        Result.Violations.Where(each => (each.Kind, each.Subject, each.Detail, each.Period) == (kind, subject, detail, T + 1))
            .Sum(each => each.Mw);

    /// <summary>The requirements, zone events and constraints that a product counts in at a bus, with what each pays.</summary>
    public Term[] ReservePriceTerms(string bus, string product) => Period.ShadowPrices
        .SelectMany(row => Coverage.AllOf(Case, row)
            .Where(each => Covers(each.Coverage, bus) && each.Coverage.Products.Contains(product))
            .Select(each => new Term(row.Price * each.Factor[T], $"because {Describe(row)}", row.Subject)))
        .OrderByDescending(term => term.Dollars)
        .Mentionable();

    public Coverage? CoverageOf(ShadowPrice row) => row.Kind switch
    {
        ConstraintKind.Requirement => Coverage.Of(Case, Case.Requirements.First(each => each.Id == row.Subject)),
        ConstraintKind.ZoneEvent => Coverage.Of(Case, Case.ZoneEvents.First(each => each.Id == row.Subject), row.Detail!),
        _ => null,
    };

    /// <summary>Why a row of the network or of the reserve requirements has a price.</summary>
    public string Describe(ShadowPrice row)
    {
        var over = ViolationMw(row.Kind, row.Subject, row.Detail);
        var state = over > 0 ? $"is {Words.Mw(over)} over" : "is at";
        var branch = Case.Branches.FirstOrDefault(each => each.Id == row.Subject);
        var direction = -Math.Sign(row.Price);
        return row.Kind switch
        {
            ConstraintKind.Constraint => ConstraintAnswers.Describe(this, row),
            ConstraintKind.Requirement when row.Detail is { } risk =>
                DescribeRisk(Case.Requirements.First(each => each.Id == row.Subject), risk),
            ConstraintKind.Requirement => Describe(Case.Requirements.First(each => each.Id == row.Subject), row.Price),
            ConstraintKind.ZoneEvent => Describe(Case.ZoneEvents.First(each => each.Id == row.Subject), row.Detail!),
            ConstraintKind.Interface when row.Detail is { } contingency =>
                $"interface {row.Subject} {state} its limit after {OutageAnswers.Name(this, contingency)}",
            ConstraintKind.Interface => $"interface {row.Subject} {state} its limit",
            ConstraintKind.Angle => $"branch {row.Subject} {state} its angle limit",
            ConstraintKind.IntertieImport => $"intertie {row.Subject} {state} its import limit of {Words.Mw(branch!.LimitMw!.Value[T])}",
            ConstraintKind.IntertieReserve when !branch!.IsInService(T) => $"intertie {row.Subject} is out of service",
            ConstraintKind.IntertieReserve => $"reserves fill the {Words.Mw(branch!.LimitMw!.Value[T])} of intertie {row.Subject}",
            _ when row.Detail is null => $"branch {row.Subject} {state} its limit of {Words.Mw(branch!.Limit(direction)!.Value[T])}",
            _ => $"branch {row.Subject} {state} its emergency limit of {Words.Mw(branch!.EmergencyLimit(direction)!.Value[T])} "
                + $"after {OutageAnswers.Name(this, row.Detail!)}",
        };
    }

    private string Describe(Requirement requirement, double price)
    {
        var shortage = Period.Requirements[requirement.Id].ShortageMw;
        var name = $"{requirement.Product} in {requirement.Region}";
        return price < 0 ? $"{name} is at its maximum of {Words.Mw(requirement.MaxMw?[T] ?? 0)} ({requirement.Id})"
            : shortage > Tolerance.Mw ? $"{name} is {Words.Mw(shortage)} short of {Words.Mw(requirement.MinMw?[T] ?? 0)} ({requirement.Id})"
            : $"{name} must be at least {Words.Mw(requirement.MinMw?[T] ?? 0)} ({requirement.Id})";
    }

    private string DescribeRisk(Requirement requirement, string risk)
    {
        var shortage = Period.Requirements[requirement.Id].ShortageMw;
        var lost = Coordinator is null || MaySee(risk) ? risk : "the largest risk";
        var state = shortage > Tolerance.Mw ? $"is {Words.Mw(shortage)} short of covering" : "must cover";
        return $"{requirement.Product} in {requirement.Region} {state} the loss of {lost} ({requirement.Id})";
    }

    private string Describe(ZoneEvent zoneEvent, string region)
    {
        var shortage = Period.Requirements[zoneEvent.Id].ShortageMw;
        var need = Words.Mw(CorrectiveActions.NeedAfter(zoneEvent, region, T));
        var actionsMw = CorrectiveActions.In(zoneEvent, region).Sum(action => action.Mw[T]);
        var after = actionsMw > 0 ? $", after {Words.Mw(actionsMw)} of corrective actions" : "";
        return shortage > Tolerance.Mw
            ? $"{region} is {Words.Mw(shortage)} short of the {need} that it needs in {zoneEvent.Id}{after}"
            : $"{region} only just has the {need} that it needs in {zoneEvent.Id}{after}";
    }
}
