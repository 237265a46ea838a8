namespace Headroom.Clearing;

/// <summary>Where voltages leave their limits before and after outages, and the reactive power that would keep them within.</summary>
public sealed record VoltageStudyResult
{
    /// <summary>All load has a voltage, and every state has a solution that breaks no limit of voltage or of reactive power.</summary>
    public required bool Secure { get; init; }

    /// <summary>For a cleared dispatch, counted from 1.</summary>
    public int? Period { get; init; }

    public required int OutagesStudied { get; init; }

    /// <summary>The system's, and each region's.</summary>
    public required IReadOnlyList<ReactiveNeed> Needs { get; init; }

    /// <summary>The intact network, and then each outage after which it is not secure.</summary>
    public required IReadOnlyList<VoltageState> States { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The most that a region's buses lack together in any one state, beyond what generators can give.</summary>
public sealed record ReactiveNeed(string Region, double SupplyMvar, double AbsorbMvar)
{
    /// <summary>The outage that sets the need to supply. Null if the intact network does, or if there is no need.</summary>
    public string? SupplyOutage { get; init; }

    public string? AbsorbOutage { get; init; }
}

public sealed record VoltageState
{
    /// <summary>Null for the intact network.</summary>
    public string? Outage { get; init; }

    /// <summary>False where the power flow has no solution without support, as in a voltage collapse.</summary>
    public required bool Converged { get; init; }

    public IReadOnlyList<AcViolation> Violations { get; init; } = [];

    /// <summary>Bus → what holds it at its limit: positive to supply, negative to absorb. Null if no support solves it.</summary>
    public IReadOnlyDictionary<string, double>? SupportMvar { get; init; }
}
