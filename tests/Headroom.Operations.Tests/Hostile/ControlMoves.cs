namespace Headroom.Operations.Tests;

/// <summary>Whatever a control room may send about regulation and voltage, and whatever a unit may do about it.</summary>
internal sealed class ControlMoves(HostileMarket world, Dice dice, string resource)
{
    private InMemoryMarket Market => world.Market;

    private double SizeMw => world.Offers[resource].MaxMw[0];

    public (object What, Action Send) Prepare() => dice.Whole(1, 5) switch
    {
        // What is measured after the last day is billed only when the next has ended, and the play stops before that.
        _ when Market.Now > HostileMarket.End.AddHours(-2) => ("nothing", () => { }),
        1 or 2 => Regulate(),
        3 => Correct(),
        _ => Instruct(),
    };

    /// <summary>Four hours of samples, so that a certification can lapse.</summary>
    private (object What, Action Send) Regulate()
    {
        var signalMw = dice.Pick(0, 0.1, SizeMw / 4, -SizeMw);
        var responseMw = dice.Pick<double?>(null, 0, 0.7 * signalMw, -signalMw, 1e300);
        var unit = dice.Pick(resource, HostileMarket.Base);
        var samples = Enumerable.Range(0, 80)
            .Select(step => new RegulationSample(unit, Market.Now.AddMinutes(-3 * step), signalMw, responseMw));
        return (new { unit, signalMw, responseMw }, () => Market.AddRegulationSamples([.. samples]));
    }

    private (object What, Action Send) Correct()
    {
        var hour = UnitHour.At(Market.Register, resource, Market.Now.AddHours(-dice.Whole(0, 4))).Start;
        var score = dice.Pick(0, 1e-9, 0.5, 1);
        var id = $"voltage{dice.Whole(0, 2)}";
        var strikeOut = dice.Chance(0.5);
        return dice.Whole(1, 3) switch
        {
            1 => (new { hour, score }, () => Market.EnterRegulationScore(resource, hour, score)),
            2 => (new { Discard = hour }, () => Market.DiscardRegulationHour(resource, hour)),
            _ => (new { End = id, strikeOut }, () => Market.EndVoltageInstruction(id, strikeOut)),
        };
    }

    /// <summary>An offer, an instruction, and later a reading that may reach past either end of it.</summary>
    private (object What, Action Send) Instruct()
    {
        var unit = Market.Register.At(Market.Now).Resources.FirstOrDefault(one => one.Id == resource);
        var offer = new ReactiveOffer(resource, unit?.Coordinator ?? "", dice.Pick(0, 1e6), dice.Pick(0, 1e6), dice.Pick(0, 1e-9, 10));
        var mvar = dice.Pick<double?>(null, 0, SizeMw / 5, -SizeMw, SizeMw);
        var instruction = new VoltageInstruction
        {
            Id = $"voltage{dice.Whole(0, 9)}",
            Resource = resource,
            End = Market.Now.AddMinutes(dice.Pick(1, 45, 400, 3_000)),
            Mvar = mvar,
            VoltagePu = mvar is null ? 1 : null,
            MaxMw = dice.Pick<double?>(null, 1e-7, SizeMw / 2),
            Reason = "For no good reason",
        };
        var from = Market.Now.AddMinutes(dice.Pick(-10, 0, 7));
        var until = from.AddMinutes(dice.Pick(20, 60));
        var reading = new ReactiveReading(resource, from, until, dice.Pick(mvar ?? 0, 0, -1e6), dice.Pick(0, 1, 2));
        void Send()
        {
            Market.SubmitReactiveOffer(offer);
            Market.InstructVoltage(instruction);
            Market.AdvanceTo(reading.End);
            Market.AddReactiveReadings(reading);
        }

        return (new { offer, instruction, reading }, Send);
    }
}
