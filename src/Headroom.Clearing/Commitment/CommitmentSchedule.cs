using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The discrete half of a solution, by unit and then period.</summary>
/// <param name="Modes">A storage resource's mode, for the periods in which it turns out to need one. Null where none was chosen.</param>
internal sealed record CommitmentSchedule(bool[][] Online, StorageMode[]?[] Modes)
{
    public CommitmentSchedule(bool[][] online)
        : this(online, new StorageMode[]?[online.Length])
    {
    }

    /// <summary>The stretch of its loss curve that a line is in, for those that a search has had to choose one for.</summary>
    public IReadOnlyDictionary<LinePeriod, int>? Stretches { get; init; }

    public bool?[][] States => Array.ConvertAll(Online, unit => Array.ConvertAll(unit, online => (bool?)online));

    public static CommitmentSchedule Of(UnitVariables?[] units, double[] values) => new(
        Array.ConvertAll(units, v => Array.ConvertAll(v?.Online ?? [], online => online.In(values) > 0.5)),
        Array.ConvertAll(units, v => v is not { Storage.Length: > 0 } ? null : Array.ConvertAll(v.Storage, storage =>
            storage.Charging.In(values) > 0.5 ? StorageMode.Charging
            : storage.Discharging.In(values) > 0.5 ? StorageMode.Discharging
            : StorageMode.Idle)));

    /// <summary>The schedule as a start for an integer search.</summary>
    public List<(int Column, double Value)> StartFor(MarketModel model)
    {
        var start = new List<(Term Term, bool Value)>();
        foreach (var v in model.Units.OfType<UnitVariables>())
        {
            var online = Online[v.Unit.Index];
            var modes = Modes[v.Unit.Index];
            for (var t = 0; t < online.Length; t++)
            {
                var before = t > 0 ? online[t - 1] : v.Unit.InitiallyOnline;
                start.AddRange((v.Online[t], online[t]), (v.Start[t], online[t] && !before), (v.Stop[t], before && !online[t]));
                if (modes is not null)
                {
                    start.AddRange(
                        (v.Storage[t].Charging, modes[t] == StorageMode.Charging),
                        (v.Storage[t].Discharging, modes[t] == StorageMode.Discharging));
                }
            }
        }

        return [.. start.Where(pair => !pair.Term.IsConstant).Select(pair => (pair.Term.Column, pair.Value ? 1.0 : 0))];
    }
}
