namespace Headroom.Clearing;

/// <summary>Union–find. The root of a set is its lowest member.</summary>
internal sealed class DisjointSets(int size)
{
    private readonly int[] parent = [.. Enumerable.Range(0, size)];

    public int Root(int member)
    {
        while (parent[member] != member)
        {
            member = parent[member] = parent[parent[member]];
        }

        return member;
    }

    public void Join(int one, int other)
    {
        var a = Root(one);
        var b = Root(other);
        parent[Math.Max(a, b)] = Math.Min(a, b);
    }
}
