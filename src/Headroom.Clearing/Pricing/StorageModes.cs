using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Holds to one mode any storage that a dispatch runs both ways at once, or under its least MW. Most periods never need it.
/// </summary>
internal sealed class StorageModes(MarketModel model, CommitmentSchedule schedule)
{
    private const double Running = Tolerances.PublishedMw;

    private readonly Dictionary<(int Unit, int Period), StorageMode> held = [];

    // The choices of the last call of Hold that have not been taken back, each with the mode to try in its place.
    private readonly List<(UnitVariables Unit, int Period, StorageMode Instead)> doubtful = [];

    public IReadOnlyDictionary<(int Unit, int Period), StorageMode> Held => held;

    /// <summary>Says whether any storage had to be held.</summary>
    /// <param name="optimum">The solver's own solution, which <paramref name="values"/> may differ from by a tie.</param>
    public bool Hold(double[] values, double[] optimum)
    {
        var before = held.Count;
        doubtful.Clear();
        foreach (var v in model.Units.OfType<UnitVariables>())
        {
            for (var t = 0; t < v.Storage.Length; t++)
            {
                if (Keeps(v, t, values) || held.ContainsKey((v.Unit.Index, t)))
                {
                    continue;
                }

                // Where only a tie led astray, the solver's own optimum shows a mode that costs nothing.
                var searched = Keeps(v, t, optimum) ? null : schedule.Modes[v.Unit.Index]?[t];
                var (nearer, other) = ModesAround(v, t, v.Output[t].In(optimum));
                Set(v, t, searched ?? nearer);
                if (searched is null && other != nearer)
                {
                    doubtful.Add((v, t, other));
                }
            }
        }

        return held.Count > before;
    }

    /// <summary>
    /// For when the last choices left no dispatch, as rounding up does where there is too little energy or room. Those that run are made
    /// idle, or else those that are idle are made to run. Says whether there was any left to change.
    /// </summary>
    public bool Retreat()
    {
        var idles = doubtful.Exists(choice => choice.Instead == StorageMode.Idle);
        var changed = doubtful.FindAll(choice => choice.Instead == StorageMode.Idle == idles);
        changed.ForEach(choice => Set(choice.Unit, choice.Period, choice.Instead));
        doubtful.RemoveAll(changed.Contains);
        return changed.Count > 0;
    }

    private static bool Keeps(UnitVariables v, int t, double[] values) =>
        (v.Storage[t].Charge.In(values), v.Storage[t].Discharge.In(values)) switch
        {
            ( > Running, > Running) => false,
            var (charge, discharge) => (charge <= Running || charge >= v.Unit.Resource.Storage!.MinChargeMw[t] - Running)
                && (discharge <= Running || discharge >= v.Unit.Resource.MinMw[t] - Running),
        };

    /// <summary>The mode that is nearest to some net output, and the one on its other side if the output is too small for any.</summary>
    private static (StorageMode Nearer, StorageMode Other) ModesAround(UnitVariables v, int t, double netMw)
    {
        var running = netMw < -Running ? StorageMode.Charging : netMw > Running ? StorageMode.Discharging : StorageMode.Idle;
        var leastMw = netMw < 0 ? v.Unit.Resource.Storage!.MinChargeMw[t] : v.Unit.Resource.MinMw[t];
        return Math.Abs(netMw) >= leastMw - Running ? (running, running)
            : Math.Abs(netMw) >= leastMw / 2 ? (running, StorageMode.Idle)
            : (StorageMode.Idle, running);
    }

    private void Set(UnitVariables v, int t, StorageMode mode)
    {
        var storage = v.Unit.Resource.Storage!;
        void Bound(Term mw, bool runs, double least, double most) => v.Program.SetBounds(mw.Column, runs ? least : 0, runs ? most : 0);
        held[(v.Unit.Index, t)] = mode;
        Bound(v.Storage[t].Charge, mode == StorageMode.Charging, storage.MinChargeMw[t], storage.MaxChargeMw[t]);
        Bound(v.Storage[t].Discharge, mode == StorageMode.Discharging, v.Unit.Resource.MinMw[t], v.Unit.Max[t]);
    }
}
