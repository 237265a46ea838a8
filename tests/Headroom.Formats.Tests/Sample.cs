using System.Text;
using Headroom.Market;

namespace Headroom.Formats.Tests;

/// <summary>The small files under Samples, one for each reader.</summary>
internal static class Sample
{
    public static readonly DateOnly Day = new(2020, 7, 15);

    private static readonly string Folder = Path.Join(Paths.Repository, "tests", "Headroom.Formats.Tests", "Samples");

    public static string Matpower => Text("three-buses.m");

    public static string PglibUc => Text("pglib-uc.json");

    public static string UnitCommitment => Text("unit-commitment.json");

    public static string Offers => File.ReadAllText(Path.Join(Paths.Examples, "uploads", "offers.csv"));

    public static string Case => File.ReadAllText(ExpectedResult.CasePath("regional-import"));

    /// <summary>The RTS-GMLC sample, with each table saved again.</summary>
    /// <param name="save">From a table's name and text to the bytes of its file.</param>
    public static ImportedCase Rts(Func<string, string, byte[]>? save = null)
    {
        var (source, copy) = (Path.Join(Folder, "rts"), Directory.CreateTempSubdirectory("headroom-rts-"));
        try
        {
            foreach (var file in Directory.EnumerateFiles(source, "*.csv", SearchOption.AllDirectories))
            {
                var target = Path.Join(copy.FullName, Path.GetRelativePath(source, file));
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                File.WriteAllBytes(target, save?.Invoke(Path.GetFileName(file), File.ReadAllText(file)) ?? File.ReadAllBytes(file));
            }

            return InputFile.Read(copy.FullName, new InputOptions { Day = Day });
        }
        finally
        {
            copy.Delete(recursive: true);
        }
    }

    public static ImportedCase RtsWith(string table, string part, string replacement) =>
        Rts((name, text) => Encoding.UTF8.GetBytes(name == table ? text.With(part, replacement) : text));

    public static OfferTable ReadOffers(byte[] file) => OfferTable.Read(new MemoryStream(file), periods: 2, ["regUp", "spin"]);

    public static string PathOf(string name) => Path.Join(Folder, name);

    public static string Text(string name) => File.ReadAllText(PathOf(name));
}
