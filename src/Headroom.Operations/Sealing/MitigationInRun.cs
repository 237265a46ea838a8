namespace Headroom.Operations;

/// <summary>Puts staff's references and the rulebook's thresholds into a run's case.</summary>
internal static class MitigationInRun
{
    public static MarketCase Apply(Run run, MarketCase marketCase, SealInputs inputs, List<SealingNote> notes)
    {
        if (inputs.Register.References is null || inputs.Register.RulebookOn(run.Day).Rules.Mitigation is not { } rules)
        {
            return marketCase with { Rules = marketCase.Rules with { Mitigation = null } };
        }

        var regions = marketCase.Regions.Select(region => region.Id).ToHashSet();
        notes.AddRange(rules.Regions.Keys.Except(regions).Select(id => new SealingNote(
            AlertKinds.OrderWithoutEffect, id, null, $"The rulebook has mitigation thresholds for '{id}', which is not a region.")));
        var byHand = inputs.Orders.OfType<ManualDispatch>().Where(order => order.Overlaps(run.Start, run.End()))
            .Select(order => order.Resource).ToHashSet();
        Resource Tested(Resource offer) => ReferenceOf(run, inputs.Register, offer.Id) is not { } reference ? offer : offer with
        {
            Reference = reference with
            {
                Reserves = reference.Reserves.Where(one => offer.Reserves.ContainsKey(one.Key)).ToDictionary(),

                // A dispatch by hand and an hourly block are held by a raised minimum, which is no conduct of the owner's.
                MinMw = byHand.Contains(offer.Id) || (offer.HourlyBlock && !HourlyBlocks.Schedules(run)) ? null : reference.MinMw,
            },
        };
        return marketCase with
        {
            Rules = marketCase.Rules with
            {
                Mitigation = rules with { Regions = rules.Regions.Where(region => regions.Contains(region.Key)).ToDictionary() },
            },
            Resources = [.. marketCase.Resources.Select(Tested)],
        };
    }

    /// <summary>On the run's periods. A list has a figure for each day-ahead period of any day, and its last holds from then on.</summary>
    public static ReferenceOffer? ReferenceOf(Run run, MarketRegister register, string resource)
    {
        var rulebook = register.RulebookOn(run.Day);
        int PeriodOfDay(int t) => run.Timeframe == Timeframe.DayAhead
            ? t
            : (int)((run.StartOf(t) - rulebook.Day(rulebook.DayOf(run.StartOf(t))).Start).TotalMinutes / rulebook.DayAhead.PeriodMinutes);
        return register.References?.GetValueOrDefault(resource)?.Map(figure =>
            figure.Length is { } length ? Series.From(run.Periods, t => figure[Math.Min(PeriodOfDay(t), length - 1)]) : figure);
    }
}
