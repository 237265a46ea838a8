namespace Headroom.Clearing;

/// <summary>
/// Finds the reactive power that keeps every voltage within its limits, as a V–Q study does: a fictitious condenser holds each bus that
/// would leave them just at the limit, and takes only what the bus's own generators cannot give.
/// </summary>
internal sealed class ReactiveSupport(AcSystem system, NewtonRaphson newton)
{
    /// <summary>Per unit: by how much a limit must be passed before a bus changes its regime.</summary>
    private const double SwitchTolerance = 1e-7;

    /// <summary>Buses that all switch at once can chase one another. After so many rounds one switches at a time.</summary>
    private const int RoundsTogether = 30;
    private const int MostRounds = 200;

    private const double LeastMvar = 0.001;

    private readonly double?[] setPoints = Array.ConvertAll(system.Buses, bus => bus.SetPoint);
    private readonly int[] swings = [.. Enumerable.Range(0, system.Buses.Length).Where(bus => system.Buses[bus].Type == BusType.Swing)];
    private readonly Regime[] regimes = Array.ConvertAll(system.Buses, RegimeOf);

    /// <summary>The pieces of a bus's V–Q characteristic, from its lowest voltage to its highest.</summary>
    private enum Regime
    {
        AtLowerLimit,
        SupplyingMost,
        Regulating,
        AbsorbingMost,
        AtUpperLimit,
    }

    /// <param name="flow">The power flow without support, whether or not it converged.</param>
    /// <returns>Bus → Mvar, or null if no support gives a solution.</returns>
    public Dictionary<string, double>? Find(AcState flow)
    {
        var state = NewtonRaphson.Converged(flow) ? Settle(Solve(flow)) : null;
        state ??= Settle(Afresh(holdsLoads: false)) ?? Settle(Afresh(holdsLoads: true));
        return state is null ? null : Support(state);
    }

    private static bool LetsVoltageGo(Regime regime) => regime is Regime.SupplyingMost or Regime.AbsorbingMost;

    private static Regime RegimeOf(SystemBus bus) =>
        bus.SetPoint is null || bus.HeldReactive >= bus.MostReactive ? Regime.SupplyingMost
        : bus.HeldReactive is null ? Regime.Regulating
        : Regime.AbsorbingMost;

    /// <summary>
    /// A network that has collapsed has a solution again once its generators have no limits or, failing that, once every bus is held.
    /// </summary>
    private AcState Afresh(bool holdsLoads)
    {
        for (var bus = 0; bus < regimes.Length; bus++)
        {
            regimes[bus] = setPoints[bus] is not null ? Regime.Regulating
                : holdsLoads && system.Buses[bus].Data.MinVoltagePu is not null ? Regime.AtLowerLimit
                : Regime.SupplyingMost;
        }

        return Solve(from: null);
    }

    private AcState? Settle(AcState state)
    {
        for (var round = 0; round < MostRounds && NewtonRaphson.Converged(state); round++)
        {
            var moves = Enumerable.Range(0, regimes.Length).Where(bus => system.Buses[bus].Type is BusType.PQ or BusType.PV)
                .Select(bus => (Bus: bus, To: Next(bus, state))).Where(move => move.To != regimes[move.Bus]).ToList();
            if (moves.Count == 0)
            {
                return state;
            }

            state = Switch(state, round < RoundsTogether ? moves : moves[..1]);
        }

        return null;
    }

    /// <summary>If the moves together leave no solution it makes half of them, those that hold a voltage first.</summary>
    private AcState Switch(AcState state, List<(int Bus, Regime To)> moves)
    {
        Regime[] before = [.. regimes];
        moves.ForEach(move => regimes[move.Bus] = move.To);
        var next = Solve(state);
        if (NewtonRaphson.Converged(next) || moves.Count == 1)
        {
            return next;
        }

        before.CopyTo(regimes, 0);
        return Switch(state, [.. moves.OrderBy(move => LetsVoltageGo(move.To)).Take(moves.Count / 2)]);
    }

    private Regime Next(int index, AcState state)
    {
        var bus = system.Buses[index];
        var voltage = state.Magnitude(index);
        var reactive = state.Regulation(index);
        var isFree = LetsVoltageGo(regimes[index]);
        return regimes[index] switch
        {
            Regime.AtLowerLimit when reactive < bus.MostReactive - SwitchTolerance => Regime.SupplyingMost,
            Regime.AtUpperLimit when reactive > bus.LeastReactive + SwitchTolerance => Regime.AbsorbingMost,
            Regime.Regulating when reactive > bus.MostReactive + SwitchTolerance => Regime.SupplyingMost,
            Regime.Regulating when reactive < bus.LeastReactive - SwitchTolerance => Regime.AbsorbingMost,
            Regime.SupplyingMost when voltage > Schedule(index) + SwitchTolerance => Regime.Regulating,
            Regime.AbsorbingMost when voltage < Schedule(index) - SwitchTolerance => Regime.Regulating,
            _ when isFree && voltage < bus.Data.MinVoltagePu - SwitchTolerance => Regime.AtLowerLimit,
            _ when isFree && voltage > bus.Data.MaxVoltagePu + SwitchTolerance => Regime.AtUpperLimit,
            _ => regimes[index],
        };
    }

    /// <summary>A set point outside the limits is a fault of the schedule, and no reason to buy support.</summary>
    private double? Schedule(int bus) => setPoints[bus] is { } setPoint
        ? Math.Min(Math.Max(setPoint, system.Buses[bus].Data.MinVoltagePu ?? 0), system.Buses[bus].Data.MaxVoltagePu ?? setPoint + 1)
        : null;

    private AcState Solve(AcState? from)
    {
        foreach (var (index, bus) in system.Buses.Index().Where(each => each.Item.Type != BusType.Dead))
        {
            (bus.SetPoint, bus.HeldReactive) = regimes[index] switch
            {
                Regime.AtLowerLimit => (bus.Data.MinVoltagePu, null),
                Regime.SupplyingMost => (null, bus.MostReactive),
                Regime.Regulating => (Schedule(index), null),
                Regime.AbsorbingMost => (null, bus.LeastReactive),
                _ => (bus.Data.MaxVoltagePu, default(double?)),
            };
            bus.Type = swings.Contains(index) ? BusType.Swing : bus.SetPoint is null ? BusType.PQ : BusType.PV;
        }

        return from is null ? newton.Solve(reactiveLimits: false) : newton.Resume(from);
    }

    /// <summary>A swing bus always holds its voltage, so what that takes beyond its generators' range counts too.</summary>
    private Dictionary<string, double> Support(AcState state) => (
        from each in system.Buses.Index()
        where each.Item.Type is BusType.PV or BusType.Swing
        let reactive = state.Regulation(each.Index)
        let mvar = system.BaseMva * (reactive - Math.Clamp(reactive, each.Item.LeastReactive, each.Item.MostReactive))
        where Math.Abs(mvar) >= LeastMvar
        select (each.Item.Data.Id, Math.Round(mvar, 3))).ToDictionary();
}
