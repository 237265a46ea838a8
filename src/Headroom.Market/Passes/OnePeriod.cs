using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Headroom.Market.Passes;

/// <summary>
/// Cuts one period out of a case. It goes by type, so that a field that is added later is cut too: a <see cref="Series"/> and a list of
/// flags have one entry for each period, and nothing else does.
/// </summary>
internal static class OnePeriod
{
    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Fields = new();

    private static readonly Func<object, object> Copy = typeof(object)
        .GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!.CreateDelegate<Func<object, object>>();

    /// <param name="t">Counted from 0.</param>
    public static MarketCase Of(MarketCase marketCase, int t) => (MarketCase)Cut(marketCase with { Periods = 1, Settlement = null }, t)!;

    /// <returns>The same object, if no part of it changes by period.</returns>
    private static object? Cut(object? value, int t) => value switch
    {
        Series { Length: not null } series => (Series)series[t],
        null or string or ValueType or IReadOnlyList<string> => value,
        IReadOnlyList<bool> flags => new[] { flags[t] },
        IReadOnlyList<bool?> flags => new[] { flags[t] },
        IDictionary map => CutMap(map, t),
        IEnumerable<object> list => CutList(list, t),
        _ => CutRecord(value, t),
    };

    private static IDictionary CutMap(IDictionary map, int t)
    {
        var cut = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(map.GetType().GenericTypeArguments))!;
        foreach (DictionaryEntry entry in map)
        {
            cut[entry.Key] = Cut(entry.Value, t);
        }

        return cut;
    }

    private static object CutList(IEnumerable<object> list, int t)
    {
        var items = list.Select(item => Cut(item, t)).ToArray();
        if (items.SequenceEqual(list, ReferenceEqualityComparer.Instance))
        {
            return list;
        }

        var cut = Array.CreateInstance(items[0]!.GetType(), items.Length);
        items.CopyTo(cut, 0);
        return cut;
    }

    private static object CutRecord(object record, int t)
    {
        object? copy = null;
        foreach (var field in Fields.GetOrAdd(record.GetType(), type => [.. type.GetProperties().Where(field => field.CanWrite)]))
        {
            var whole = field.GetValue(record);
            var cut = Cut(whole, t);
            if (!ReferenceEquals(cut, whole))
            {
                copy ??= Copy(record);
                field.SetValue(copy, cut);
            }
        }

        return copy ?? record;
    }
}
