namespace Headroom.Clearing;

/// <summary>Output and what it costs: the floor while online, plus a column for each segment of the offer above it.</summary>
internal static class EnergyOffers
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Storage is null, Add);

    /// <summary>A column that runs from a floor to the unit's maximum while it is online, and bears the cost of its offer.</summary>
    public static Term Priced(UnitVariables v, int t, double floor)
    {
        var unit = v.Unit;
        var program = v.Program;
        var online = v.Online[t];
        var segments = Segments(v, t, floor);
        program.AddCost(online, EnergyCurve.Cost(unit, t, floor));
        var least = online.IsOne ? floor : Math.Min(0, floor);
        var most = online.IsOne ? unit.Max[t] : Math.Max(0, unit.Max[t]);
        var output = Term.Of(program.AddColumn(least, most));
        if (segments is [{ Slope: 0 } only])
        {
            program.AddCost(output, only.Price);
            program.AddCost(online, -only.Price * floor);
            v.Model.Share(output, only.StepFrom, only.To - only.StepFrom);
            return output;
        }

        // p = floor·online + Σ part, with 0 ≤ part ≤ its segment's width
        var link = program.Exactly(Sum.Of(output).Minus(online, floor), 0);
        foreach (var segment in segments)
        {
            if (segment.Slope != 0)
            {
                v.Model.SlopedSteps.Add(new SlopedStep(program, link, segment));
                continue;
            }

            var part = Term.Of(program.AddColumn(0, segment.Width, segment.Price));
            program.Add(link, part.Column, -1);
            v.Model.Share(part, segment.StepFrom - segment.From, segment.To - segment.StepFrom);
            if (!v.CommitmentFixed)
            {
                // part ≤ width·online, less what lies above the start-up or shut-down limit next to a start or a stop
                double Below(double limit) => unit.Elastic ? segment.Width : Math.Clamp(limit - segment.From, 0, segment.Width);
                OutputLimits.Cap(v, t, [part], segment.Width, [Below(unit.StartLimit[t])], [Below(unit.StopLimit[t])]);
            }
        }

        return output;
    }

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        for (var t = 0; t < unit.Periods; t++)
        {
            if (!v.Online[t].IsZero)
            {
                v.Output[t] = Priced(v, t, unit.Floor[t]);
                v.Model.Deliver(t, unit.Bus, v.Output[t], unit.Sign);
            }
        }
    }

    private static List<OfferSegment> Segments(UnitVariables v, int t, double floor)
    {
        var segments = EnergyCurve.Between(v.Unit, t, floor, v.Unit.Max[t]);
        return v.Model.Tangents is { } tangents ? tangents.Flatten(v.Unit, t, segments) : segments;
    }
}
