namespace Headroom.Market;

/// <summary>
/// What an AC power flow needs to know of a network, with one operating point. Clearing ignores it. Impedances are per unit on
/// <see cref="MarketCase.BaseMva"/>.
/// </summary>
public sealed record AcNetwork
{
    public required IReadOnlyList<AcBus> Buses { get; init; }

    public IReadOnlyList<AcBranch> Branches { get; init; } = [];

    public IReadOnlyList<AcGenerator> Generators { get; init; } = [];
}

public sealed record AcBus
{
    public required string Id { get; init; }

    /// <summary>Its angle is held, and its generators make up whatever its island lacks.</summary>
    public bool Swing { get; init; }

    /// <summary>Where the solution starts.</summary>
    public double VoltagePu { get; init; } = 1;

    /// <summary>Where the solution starts.</summary>
    public double AngleDegrees { get; init; }

    public double? MinVoltagePu { get; init; }

    public double? MaxVoltagePu { get; init; }

    /// <summary>Drawn whatever the voltage.</summary>
    public double LoadMw { get; init; }

    public double LoadMvar { get; init; }

    /// <summary>Drawn at 1 per unit, and in proportion to the voltage.</summary>
    public double CurrentLoadMw { get; init; }

    public double CurrentLoadMvar { get; init; }

    /// <summary>Drawn at 1 per unit, and in proportion to the square of the voltage.</summary>
    public double ShuntMw { get; init; }

    /// <summary>Supplied at 1 per unit: positive for a capacitor.</summary>
    public double ShuntMvar { get; init; }
}

/// <summary>A π section, behind an ideal transformer at its From end.</summary>
public sealed record AcBranch
{
    /// <summary>That of the case's branch, if it has this one.</summary>
    public required string Id { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    public double Resistance { get; init; }

    public required double Reactance { get; init; }

    /// <summary>The susceptance to ground of the whole line, half at each end.</summary>
    public double Charging { get; init; }

    /// <summary>The voltage at From ÷ the voltage behind the transformer.</summary>
    public double Tap { get; init; } = 1;

    /// <summary>By how much From leads.</summary>
    public double PhaseShiftDegrees { get; init; }

    /// <summary>At the bus, and switched with the branch: a line reactor, or a transformer's core. Signed as a bus's shunt.</summary>
    public double FromShuntMw { get; init; }

    public double FromShuntMvar { get; init; }

    public double ToShuntMw { get; init; }

    public double ToShuntMvar { get; init; }

    /// <summary>At either end. Null is no limit.</summary>
    public double? LimitMva { get; init; }
}

/// <summary>A machine, or one end of a DC line.</summary>
public sealed record AcGenerator
{
    public required string Bus { get; init; }

    /// <summary>In a cleared dispatch it runs only while this resource is online. Null always runs.</summary>
    public string? Resource { get; init; }

    public double Mw { get; init; }

    /// <summary>Its output if it holds no voltage.</summary>
    public double Mvar { get; init; }

    /// <summary>The voltage that it holds at its bus. Where several differ, the last one counts.</summary>
    public double? VoltagePu { get; init; }

    /// <summary>Null is no limit.</summary>
    public double? MinMvar { get; init; }

    public double? MaxMvar { get; init; }
}
