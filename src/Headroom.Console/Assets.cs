using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Net.Http.Headers;

namespace Headroom.Web;

/// <summary>The style sheets, scripts and icon. They are inside the assembly, so they go wherever it does.</summary>
internal static class Assets
{
    private static readonly ConcurrentDictionary<string, string> Texts = new();

    /// <summary>Name → its type and the files that it is joined from. A report needs no form, so it takes only the first script.</summary>
    private static readonly Dictionary<string, (string Type, string[] Files)> Served = new()
    {
        ["console.css"] = ("text/css", ["theme.css", "page.css", "pictures.css"]),
        ["pictures.js"] = ("text/javascript", ["pictures.js"]),
        ["console.js"] = ("text/javascript", ["console.js"]),
        ["icon.svg"] = ("image/svg+xml", ["icon.svg"]),
    };

    public static string Text(string name) => Texts.GetOrAdd(name, _ => string.Concat(Served[name].Files.Select(Read)));

    public static IResult Serve(HttpContext http, string name)
    {
        if (!Served.TryGetValue(name, out var asset))
        {
            return TypedResults.NotFound();
        }

        var bytes = Encoding.UTF8.GetBytes(Text(name));
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8)}\"");
        http.Response.Headers.CacheControl = "no-cache";
        return TypedResults.Bytes(bytes, $"{asset.Type}; charset=utf-8", entityTag: tag);
    }

    // A browser hashes a report's script after it has made every line end a line feed.
    private static string Read(string file)
    {
        using var reader = new StreamReader(typeof(Assets).Assembly.GetManifestResourceStream($"console:{file}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
