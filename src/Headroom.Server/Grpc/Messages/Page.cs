using System.Globalization;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>Where a page starts in a long list.</summary>
/// <param name="Version">Of the list that the first page came from, so that later pages come from the same one. 0 if it has none.</param>
internal readonly record struct Page(int Skip, int Version)
{
    /// <summary>The default keeps a page under the 4 MB that gRPC clients take by default, even with the longest ids.</summary>
    public int Size { get; init; } = 2_000;

    public static Page Read(string token) => token.Split('.') switch
    {
        [""] => new(0, 0),
        [var skip, var version] when IsCount(skip, out var from) && IsCount(version, out var of) => new(from, of),
        _ => throw new InputException("pageToken", "is not one that the page before gave."),
    };

    public IEnumerable<T> Of<T>(IEnumerable<T> all) => all.Skip(Skip).Take(Size);

    /// <summary>The next page's token, or empty after the last.</summary>
    public string Next(int count) => count - Skip > Size ? $"{Skip + Size}.{Version}" : "";

    private static bool IsCount(string text, out int count) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out count);
}
