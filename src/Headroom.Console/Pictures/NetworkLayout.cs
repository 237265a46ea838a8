using System.Numerics;

namespace Headroom.Web;

/// <summary>
/// Places buses so that their distance on the page follows the number of branches between them: stress is lowered one pair at a time
/// (Zheng, Pawley and Goodman's stochastic gradient descent). A case has no geography. The same network always gets the same picture.
/// </summary>
internal static class NetworkLayout
{
    /// <summary>
    /// Up to this many buses every pair counts. Beyond it, each bus keeps its distance from its neighbours and from some pivots.
    /// </summary>
    private const int AllPairs = 320, Pivots = 60, Neighbours = 14, Rounds = 40;

    /// <param name="gap">How far apart the buses are then pushed, across and down.</param>
    /// <returns>Each bus's place in a box that has one corner at the origin.</returns>
    public static Vector2[] Place(int buses, IEnumerable<(int From, int To)> lines, Vector2 box, Vector2 gap)
    {
        var links = lines.SelectMany(line => new[] { line, (From: line.To, To: line.From) }).Distinct()
            .ToLookup(line => line.From, line => line.To);
        int[][] next = [.. Enumerable.Range(0, buses).Select(bus => links[bus].ToArray())];
        var pulls = Pulls(next);
        var random = new Random(1);
        Vector2[] at = [.. next.Select(_ => new Vector2(random.NextSingle(), random.NextSingle()))];
        var longest = pulls.Select(pull => pull.Hops).DefaultIfEmpty(1).Max();
        for (var round = 0; round < Rounds; round++)
        {
            var rate = longest * longest * MathF.Pow(0.03f / (longest * longest), round / (Rounds - 1f));
            random.Shuffle(pulls);
            foreach (var (bus, other, hops, weight) in pulls)
            {
                var apart = at[bus] - at[other];
                at[bus] -= apart * (Math.Min(1, rate * weight / (hops * hops)) * (1 - (hops / Math.Max(apart.Length(), 1e-4f))) / 2);
            }
        }

        Fit(at, box);
        for (var round = 0; round < Rounds; round++)
        {
            if (buses <= AllPairs && round < Rounds / 2)
            {
                StepOffLines(at, next, gap.Y * 0.45f);
            }

            Spread(at, box, gap);
        }

        return at;
    }

    private static (int Bus, int Other, float Hops, float Weight)[] Pulls(int[][] next)
    {
        var count = next.Length;
        var pulls = new List<(int, int, float, float)>();
        var sparse = count > AllPairs;
        var nearestPivot = Enumerable.Repeat(int.MaxValue, count).ToArray();
        for (int i = 0, pivot = 0; i < (sparse ? Pivots : count); i++, pivot = sparse ? Array.IndexOf(nearestPivot, nearestPivot.Max()) : i)
        {
            var reached = Hops(next, pivot, count);
            var otherIsland = (reached.Values.Max() / 2) + 2;
            foreach (var bus in Enumerable.Range(0, count))
            {
                // A pivot stands in for the buses around it, the more of them the further away it is.
                var hops = reached.GetValueOrDefault(bus, otherIsland);
                nearestPivot[bus] = Math.Min(nearestPivot[bus], hops);
                if (hops > 0)
                {
                    pulls.Add((bus, pivot, hops, sparse ? Math.Clamp(hops * hops / 8f, 1, (float)count / Pivots) : 1));
                }
            }
        }

        foreach (var bus in Enumerable.Range(0, sparse ? count : 0))
        {
            var near = Hops(next, bus, Neighbours).Where(other => other.Key != bus);
            pulls.AddRange(near.Select(other => (bus, other.Key, (float)other.Value, other.Value == 1 ? 4f : 1f)));
        }

        return [.. pulls];
    }

    /// <summary>Bus → branches away, for about the nearest <paramref name="most"/>.</summary>
    private static Dictionary<int, int> Hops(int[][] next, int start, int most)
    {
        var hops = new Dictionary<int, int> { [start] = 0 };
        var queue = new Queue<int>([start]);
        while (hops.Count < most && queue.TryDequeue(out var bus))
        {
            foreach (var other in next[bus])
            {
                if (hops.TryAdd(other, hops[bus] + 1))
                {
                    queue.Enqueue(other);
                }
            }
        }

        return hops;
    }

    /// <summary>
    /// Turns the longest axis across the page, and stretches the picture to the box, by at most twice as much one way as the other.
    /// </summary>
    private static void Fit(Vector2[] at, Vector2 box)
    {
        var centre = at.Aggregate(Vector2.Add) / at.Length;
        var offsets = at.Select(place => place - centre).ToList();
        var angle =
            MathF.Atan2(2 * offsets.Sum(place => place.X * place.Y), offsets.Sum(place => (place.X * place.X) - (place.Y * place.Y))) / 2;
        var turned = offsets.ConvertAll(place => Vector2.Transform(place, Matrix3x2.CreateRotation(-angle)));
        var least = turned.Aggregate(Vector2.Min);
        var most = turned.Aggregate(Vector2.Max);
        var scale = box / Vector2.Max(most - least, new Vector2(2.5f, 1.2f));
        scale = Vector2.Min(scale, new Vector2(2 * scale.Y, 2 * scale.X));
        for (var i = 0; i < at.Length; i++)
        {
            at[i] = ((turned[i] - ((least + most) / 2)) * scale) + (box / 2);
        }
    }

    /// <summary>A line that passed behind a bus would seem to end there.</summary>
    private static void StepOffLines(Vector2[] at, int[][] next, float runResult)
    {
        foreach (var (from, to) in next.SelectMany((others, bus) => others.Where(other => other > bus).Select(other => (bus, other))))
        {
            for (var bus = 0; bus < at.Length; bus++)
            {
                var line = at[to] - at[from];
                var along = Vector2.Dot(at[bus] - at[from], line) / line.LengthSquared();
                var aside = at[bus] - at[from] - (along * line);
                if (bus != from && bus != to && along is > 0.05f and < 0.95f && aside.Length() is > 0 and var distance
                    && distance < runResult)
                {
                    var push = aside * ((runResult / distance) - 1) / 3;
                    (at[bus], at[from], at[to]) = (at[bus] + push, at[from] - (push / 2), at[to] - (push / 2));
                }
            }
        }
    }

    private static void Spread(Vector2[] at, Vector2 box, Vector2 gap)
    {
        // In order from left to right, a bus can only crowd the next few.
        var order = Enumerable.Range(0, at.Length).OrderBy(bus => at[bus].X).ToArray();
        foreach (var (place, i) in order.Index())
        {
            at[i] = Vector2.Clamp(at[i], Vector2.Zero, box);
            for (var later = place + 1; later < order.Length && at[order[later]].X - at[i].X < gap.X; later++)
            {
                var j = order[later];
                var apart = at[i] - at[order[later]];
                var push = apart * (Math.Max(0, (1 / Math.Max((apart / gap).Length(), 0.05f)) - 1) / 2);
                (at[i], at[j]) = (Vector2.Clamp(at[i] + push, Vector2.Zero, box), Vector2.Clamp(at[j] - push, Vector2.Zero, box));
            }
        }
    }
}
