namespace Headroom.Clearing;

/// <summary>Output and what it costs: the floor while online, plus a column for each stretch of the offer above it.</summary>
internal static class EnergyOffers
{
    public static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        for (var t = 0; t < unit.Periods && unit.Resource.Storage is null; t++)
        {
            if (!v.Online[t].IsZero)
            {
                v.Output[t] = Priced(v, t, unit.Floor[t]);
                v.Model.Deliver(t, unit.Bus, v.Output[t], unit.Sign);
            }
        }
    }

    /// <summary>A column that runs from a floor to the unit's maximum while it is online, and bears the cost of its offer.</summary>
    public static Term Priced(UnitVariables v, int t, double floor)
    {
        var unit = v.Unit;
        var program = v.Program;
        var online = v.Online[t];
        var segments = Segments(v, t, floor);
        program.AddCost(online, EnergyCurve.Cost(unit, t, floor));
        var output =
            Term.Of(online.IsOne ? program.AddColumn(floor, unit.Max[t]) : program.AddColumn(Math.Min(0, floor), Math.Max(0, unit.Max[t])));
        if (segments is [{ Slope: 0 } only])
        {
            program.AddCost(output, only.Price);
            program.AddCost(online, -only.Price * floor);
            v.Model.Share(output, only.StepFrom, only.To - only.StepFrom);
            return output;
        }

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
                double Below(double limit) => unit.Elastic ? segment.Width : Math.Clamp(limit - segment.From, 0, segment.Width);
                OutputLimits.Cap(v, t, [part], segment.Width, [Below(unit.StartLimit[t])], [Below(unit.StopLimit[t])]);
            }
        }

        return output;
    }

    private static List<OfferSegment> Segments(UnitVariables v, int t, double floor)
    {
        var segments = EnergyCurve.Between(v.Unit, t, floor, v.Unit.Max[t]);
        return v.Model.Tangents is { } tangents ? tangents.Flatten(v.Unit, t, segments) : segments;
    }
}
