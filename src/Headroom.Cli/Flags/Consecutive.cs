namespace Headroom.Cli;

internal static class Consecutive
{
    /// <summary>Each unbroken stretch of items with the same key. Unlike <c>GroupBy</c>, it holds only one in memory.</summary>
    public static IEnumerable<(TKey Key, List<T> Items)> Groups<T, TKey>(IEnumerable<T> items, Func<T, TKey> keyOf)
        where TKey : IEquatable<TKey>
    {
        (TKey Key, List<T> Items)? open = null;
        foreach (var item in items)
        {
            var key = keyOf(item);
            if (open is { } ended && !ended.Key.Equals(key))
            {
                yield return ended;
                open = null;
            }

            open ??= (key, []);
            open.Value.Items.Add(item);
        }

        if (open is { } last)
        {
            yield return last;
        }
    }
}
