using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>An LMP from two sides: the offer that sets it, and the constraints that it is the sum of.</summary>
internal static class LmpAnswers
{
    private const int MostTerms = 8;
    private const int MostNamed = 3;

    public static Answer For(ExplanationContext context, string bus)
    {
        var topology = new Topology(context.Case, context.T);
        if (topology.Nodes.IsNode(bus))
        {
            return ForNode(context, topology, bus);
        }

        var reference = topology.ReferenceOf[topology.Buses[bus]];
        var question = $"Why is the LMP at {bus} {Words.Dollars(context.Lmp(bus))}?";
        var terms = Terms(context, topology, bus, context.Case.Buses[reference]);
        HashSet<string> island = [.. context.Case.Buses.Where((_, i) => topology.ReferenceOf[i] == reference)];
        return new Answer(question, Setter(context, bus, island) + Outages(context, island), terms);
    }

    private static string Outages(ExplanationContext context, HashSet<string> island)
    {
        string[] ids =
        [
            .. context.Case.Branches
                .Where(branch => !branch.IsInService(context.T) && (island.Contains(branch.From) || island.Contains(branch.To)))
                .Select(branch => branch.Id),
        ];
        string[] named = ids.Length > MostNamed ? [.. ids[..MostNamed], $"{ids.Length - MostNamed} more"] : ids;
        return ids.Length == 0 ? "" : $" Out of service in this period: {Words.List(named)}.";
    }

    /// <summary>Each bus's part in the mean, and then what sets the price of the bus that weighs most.</summary>
    private static Answer ForNode(ExplanationContext context, Topology topology, string node)
    {
        var shares = topology.Nodes.Spread(node, context.T).OrderByDescending(at => at.Share).ToList();
        var rest = shares.Skip(MostTerms).Sum(at => at.Share * context.Lmp(at.Bus));
        Term[] terms =
        [
            .. shares.Take(MostTerms).Select(at => new Term(
                at.Share * context.Lmp(at.Bus),
                $"for the {Words.Figure(100 * at.Share)}% of it at {at.Bus}, where the LMP is {Words.Dollars(context.Lmp(at.Bus))}")),
            .. new Term[]
            {
                new(rest, $"for {shares.Count - MostTerms} buses that weigh less"),
            }.Mentionable(),
        ];
        var heaviest = shares[0].Bus;
        return new Answer(
            $"Why is the LMP at {node} {Words.Dollars(context.Lmp(node))}?",
            $"{node} is a pricing node, whose LMP is the weighted mean of its buses'. At {heaviest}, which weighs most: "
            + For(context, heaviest).Text,
            terms);
    }

    private static string Setter(ExplanationContext context, string bus, HashSet<string> island)
    {
        if (Penalty(context, bus) is { } here)
        {
            return $"{here}.";
        }

        var nodes = new NodeWeights(context.Case);
        string Sets(Resource resource) => $"{resource.Id} is marginal at {context.Host(resource.Bus)}{context.Within(resource)}";
        var marginal = context.VisibleResources.Where(resource => nodes.Spread(resource.Bus, context.T).Any(at => island.Contains(at.Bus)))
            .Select(context.ScheduleOf)
            .Where(schedule => IsMarginal(context, schedule))
            .OrderBy(schedule => context.Host(schedule.Resource.Bus) != bus)
            .ThenBy(schedule => Math.Abs(context.Lmp(schedule.Resource.Bus) - context.Lmp(bus)))
            .ThenBy(schedule => EnergyAnswers.AllInPrice(context, schedule).Length)
            .ToList();
        if (marginal is [var first, ..] && Math.Abs(context.Lmp(first.Resource.Bus) - context.Lmp(bus)) < Words.HalfACent)
        {
            return $"{Sets(first.Resource)}: {Words.Sum(EnergyAnswers.AllInPrice(context, first))}.";
        }

        string[] causes =
        [
            .. island.Select(each => Penalty(context, each)).OfType<string>().Take(MostNamed),
            .. marginal.Take(MostNamed).Select(each => $"{Sets(each.Resource)} ({Words.Dollars(context.Lmp(each.Resource.Bus))})"),
        ];
        return context.Coordinator is not null ? "It is what one more MW there would cost the market, made up as follows."
            : causes.Length > 0 ? $"No offer at {bus} sets it. {Words.List(causes)}, and the limits below carry that to {bus}."
            : "Every resource is at a limit or at the end of a step, so a range of prices would do, and the rule for ties picks this one.";
    }

    private static string? Penalty(ExplanationContext context, string bus)
    {
        var unserved = context.ViolationMw(ConstraintKind.UnservedEnergy, bus);
        var surplus = context.ViolationMw(ConstraintKind.SurplusEnergy, bus);
        var penalties = context.Case.Penalties;
        var host = context.Host(bus);
        return unserved > 0
            ? $"{Words.Mw(unserved)} of demand at {host} is unserved, at a penalty of {Words.Dollars(penalties.UnservedEnergy[context.T])}"
            : surplus > 0 ? $"{Words.Mw(surplus)} at {host} is surplus, at a penalty of {Words.Dollars(penalties.SurplusEnergy[context.T])}"
            : null;
    }

    /// <summary>Its offer, with what its own limits cost it, equals its LMP. One that a ramp holds in this period sets nothing.</summary>
    private static bool IsMarginal(ExplanationContext context, ResourceSchedule schedule)
    {
        var mw = schedule.Awards[context.T].EnergyMw;
        var bounds = schedule.EnergyBounds(context.T);
        var inside = !bounds.IsAtLower(mw) && !bounds.IsAtUpper(mw);
        var rampPrice = context.Price(ConstraintKind.RampUp, schedule.Id) + context.Price(ConstraintKind.RampDown, schedule.Id);
        return schedule.Online(context.T) && (inside || EnergyAnswers.AllInPrice(context, schedule).Length == 1)
            && (context.T > 0 || rampPrice == 0)
            && Math.Abs(EnergyAnswers.AllInPrice(context, schedule)
                .Sum(term => term.Dollars) - context.Lmp(schedule.Resource.Bus)) < 2 * Words.HalfACent;
    }

    private static Term[] Terms(ExplanationContext context, Topology topology, string bus, string reference)
    {
        var losses = context.Period.Buses[bus].Loss;
        var coefficient = new Coefficients(context, topology, bus);
        var rows = context.Period.ShadowPrices.Select(row => (Row: row, Dollars: row.Price * coefficient.In(row)))
            .OrderByDescending(each => Math.Abs(each.Dollars))
            .Where(each => each.Dollars != 0)
            .ToList();
        var rest = rows.Skip(MostTerms).Sum(each => each.Dollars);
        var atReference = context.Period.Buses[bus].Energy;
        var byFlows = ResistiveLosses.Apply(context.Case) || context.Case.Branches.Any(LineLoss.IsGivenFor);
        var deliveredMw = 1 - EnergyBalance.LossFactor(context.Case, topology, bus, context.T);
        var lossCause = !byFlows ? $"1 MW from {bus} delivers {Words.Mw(deliveredMw)} to {reference}"
            : $"1 MW from {bus} to {reference} {(losses * atReference > 0 ? "lowers" : "raises")} what the branches lose";
        IEnumerable<Term> others =
        [
            new Term(losses, $"for losses: {lossCause}"),
            .. rows.Take(MostTerms).Select(each => new Term(each.Dollars, $"because {context.Describe(each.Row)}", each.Row.Subject)),
            new Term(rest, $"for {rows.Count - MostTerms} smaller constraints"),
        ];
        var energy = context.Lmp(bus) - losses - rows.Sum(each => each.Dollars);
        return [new Term(energy, $"for energy, measured at the reference bus {reference}"), .. others.Mentionable()];
    }

    /// <summary>How much of 1 MW injected at a bus shows in each row.</summary>
    private sealed class Coefficients(ExplanationContext context, Topology topology, string bus)
    {
        private PowerFlow? powerFlow;
        private double[]? shiftFactors;
        private Dictionary<string, BranchOutage>? outages;

        private PowerFlow PowerFlow => powerFlow ??= new PowerFlow(context.Case, topology);

        public double In(ShadowPrice row) => row.Kind switch
        {
            ConstraintKind.Flow when row.Detail is { } contingency => After(contingency, topology.Branches[row.Subject]),
            ConstraintKind.Flow or ConstraintKind.Angle => On(topology.Branches[row.Subject]),
            ConstraintKind.IntertieImport =>
                BranchLimits.ImportSign(context.Case.Branches[topology.Branches[row.Subject]]) * On(topology.Branches[row.Subject]),
            ConstraintKind.Interface when row.Detail is { } contingency =>
                context.Case.Interfaces.First(each => each.Id == row.Subject).Branches.Sum(
                    member => member.Value * After(contingency, topology.Branches[member.Key])),
            ConstraintKind.Interface =>
                context.Case.Interfaces.First(each => each.Id == row.Subject).Branches.Sum(
                    member => member.Value * On(topology.Branches[member.Key])),
            ConstraintKind.Constraint => ConstraintAnswers.TermsOf(context, row).Where(term => term.Kind == TermKind.Flow)
                .Sum(term => term.Factor[context.T] * On(topology.Branches[term.Of])),
            ConstraintKind.ZoneEvent => row.Detail != Region.System && context.CoverageOf(row)!.Buses.Contains(bus) ? 1 : 0,
            _ => 0,
        };

        private double On(int branch) => (shiftFactors ??= PowerFlow.ShiftFactors(topology.Buses[bus]))[branch];

        private double After(string contingency, int branch)
        {
            outages ??= BranchOutage.AllOf(context.Case, topology)
                .Concat(SupplyOutage.AllOf(context.Case, topology).Select(each => each.Branches)).ToDictionary(each => each.Id);
            var outage = outages[contingency];
            var shares = outage.OutageFactors(PowerFlow, new double[context.Case.Branches.Count]);
            return On(branch) + outage.Lost.Zip(shares, (lost, share) => share[branch] * On(lost)).Sum();
        }
    }
}
