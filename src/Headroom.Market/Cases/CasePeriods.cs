using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Headroom.Market;

/// <summary>
/// Cuts some periods out of a case. It goes by type, so that a field that is added later is cut too: a <see cref="Series"/> and a list of
/// flags have one entry for each period, and nothing else does.
/// </summary>
internal static class CasePeriods
{
    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Fields = new();

    private static readonly Func<object, object> Copy = typeof(object)
        .GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!.CreateDelegate<Func<object, object>>();

    /// <param name="first">Counted from 0.</param>
    public static MarketCase Cut(MarketCase marketCase, int first, int count) => Pick(marketCase, [.. Enumerable.Range(first, count)]);

    /// <param name="periods">Counted from 0, in any order and with any repeats. Past the case's end, its last period holds.</param>
    public static MarketCase Pick(MarketCase marketCase, int[] periods) => (MarketCase)Cut(
        marketCase with { Periods = periods.Length, Settlement = null },
        Array.ConvertAll(periods, t => Math.Min(t, marketCase.Periods - 1)))!;

    /// <returns>The same object, if no part of it changes by period.</returns>
    private static object? Cut(object? value, int[] periods) => value switch
    {
        Series { Length: not null } series => Series.From(periods.Length, t => series[periods[t]]),
        null or string or ValueType or IReadOnlyList<string> => value,
        IReadOnlyList<bool> flags => Array.ConvertAll(periods, t => flags[t]),
        IReadOnlyList<bool?> flags => Array.ConvertAll(periods, t => flags[t]),
        IDictionary map => CutMap(map, periods),
        IEnumerable<object> list => CutList(list, periods),
        _ => CutRecord(value, periods),
    };

    private static IDictionary CutMap(IDictionary map, int[] periods)
    {
        var cut = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(map.GetType().GenericTypeArguments))!;
        foreach (DictionaryEntry entry in map)
        {
            cut[entry.Key] = Cut(entry.Value, periods);
        }

        return cut;
    }

    private static object CutList(IEnumerable<object> list, int[] periods)
    {
        var items = list.Select(item => Cut(item, periods)).ToArray();
        if (items.SequenceEqual(list, ReferenceEqualityComparer.Instance))
        {
            return list;
        }

        var cut = Array.CreateInstance(items[0]!.GetType(), items.Length);
        items.CopyTo(cut, 0);
        return cut;
    }

    private static object CutRecord(object record, int[] periods)
    {
        object? copy = null;
        foreach (var field in Fields.GetOrAdd(record.GetType(), type => [.. type.GetProperties().Where(field => field.CanWrite)]))
        {
            var whole = field.GetValue(record);
            var cut = Cut(whole, periods);
            if (!ReferenceEquals(cut, whole))
            {
                copy ??= Copy(record);
                field.SetValue(copy, cut);
            }
        }

        return copy ?? record;
    }
}
