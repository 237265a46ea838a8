namespace Headroom.Operations;

/// <summary>Lays a day's voltage instructions over one another, so that a unit has one duty at a time.</summary>
internal static class VoltageDuties
{
    /// <summary>Null where there is nothing to settle.</summary>
    public static VoltageRecord? Of(DayInputs day)
    {
        var owners = day.Register.On(day.Date).Resources.ToDictionary(unit => unit.Id, unit => unit.Coordinator);
        var units = IssuedInstruction.On(day.Register, day.Date, day.VoltageInstructions).ToLookup(one => one.Terms.Resource);
        return day.Register.RulebookOn(day.Date).Voltage is not { } rules || units.Count == 0 ? null : new VoltageRecord(
            rules,
            [.. units.SelectMany(own => Laid([.. own], owners[own.Key]))],
            [.. day.ReactiveReadings.Where(reading => units.Contains(reading.Resource))
                .OrderBy(reading => reading.Resource, StringComparer.Ordinal).ThenBy(reading => reading.Start)]);
    }

    /// <summary>A later instruction says what to do with reactive power. An earlier limit on real power still holds under it.</summary>
    /// <param name="issued">One unit's, in order of issue.</param>
    private static IEnumerable<VoltageDuty> Laid(List<IssuedInstruction> issued, string owner)
    {
        var edges = issued.SelectMany(one => new[] { one.Start, one.End }).Distinct().Order().ToList();
        return from piece in edges.Zip(edges.Skip(1), (start, end) => (Start: start, End: end))
               let binding = issued.FindAll(one => one.Start <= piece.Start && piece.End <= one.End)
               where binding.Count > 0
               let latest = binding[^1]
               select new VoltageDuty
               {
                   Id = latest.Instruction.Id,
                   Resource = latest.Terms.Resource,
                   Coordinator = owner,
                   Start = piece.Start.ToUniversalTime(),
                   End = piece.End.ToUniversalTime(),
                   VoltagePu = latest.Instruction.VoltagePu,
                   Mvar = latest.Instruction.Mvar,
                   MaxMw = binding.Min(one => one.Instruction.MaxMw),
                   Band = latest.Terms.Band,
                   Price = latest.Terms.Price,
               };
    }
}
