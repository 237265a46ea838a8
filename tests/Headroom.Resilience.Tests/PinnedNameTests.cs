using System.Text;
using System.Text.RegularExpressions;
using Headroom.Grains;
using Headroom.Operations;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Metadata;
using Orleans.Serialization;

namespace Headroom.Resilience.Tests;

/// <summary>A name that has been stored or sent is for ever: a member that is renamed would load its default in silence.</summary>
public sealed partial class PinnedNameTests
{
    private const SearchOption Everywhere = SearchOption.AllDirectories;

    private static readonly string Folder = Path.Combine(Paths.Repository, "src", "Headroom.Operations", "Storing");
    private static readonly string Later = Path.Combine(Folder, "names.txt");

    [Fact]
    public void No_listed_name_is_gone()
    {
        var gone = Listed().Except(NamesInUse.StoredOrSent()).Except(NamesInUse.InAdminApi()).ToList();

        Assert.True(
            gone is [],
            "Give each its old name back. Only where a record's type was renamed, which no JSON shows, change the part before the dot in "
            + $"the lists in {Folder}.\n{string.Join('\n', gone)}");
    }

    [Fact]
    public void Every_name_that_is_stored_or_sent_is_listed()
    {
        var unlisted = NamesInUse.StoredOrSent().Except(Listed()).ToList();
        if (Environment.GetEnvironmentVariable("HEADROOM_UPDATE_NAMES") == "1")
        {
            File.WriteAllLines(Later, [.. File.ReadAllLines(Later).Union(unlisted).Order(StringComparer.Ordinal)]);
            unlisted = [.. unlisted.Except(Listed())];
        }

        Assert.True(unlisted is [], $"Add these lines to {Later}, or run .ci/surface names.\n{string.Join('\n', unlisted)}");
    }

    [Fact]
    public void Every_grain_call_and_record_has_a_name_of_its_own()
    {
        Assert.DoesNotContain(NamesInUse.GrainClasses, grain => NamesInUse.GrainTypeOf(grain) is null);
        Assert.DoesNotContain(NamesInUse.GrainInterfaces, grain => NamesInUse.AliasOf(grain) is null);
        Assert.DoesNotContain(NamesInUse.GrainInterfaces.SelectMany(grain => grain.GetMethods()), call => NamesInUse.AliasOf(call) is null);
        var unnamed = NamesInUse.OnTheWire.Except(WireNames.All.Values).Select(type => type.Name).ToList();
        Assert.True(unnamed is [], $"Add to {nameof(WireNames)}: {string.Join(' ', unnamed)}");
    }

    [Fact]
    public void Every_kind_of_document_that_the_code_names_has_its_type_listed()
    {
        var kinds = from file in Directory.EnumerateFiles(Path.Combine(Paths.Repository, "src", "Headroom.Grains"), "*.cs", Everywhere)
                    let source = File.ReadAllText(file)
                    where source.Contains("Archive archive", StringComparison.Ordinal)
                    from declaration in KindDeclaration().Matches(source)
                    from kind in declaration.Groups["kind"].Captures
                    select $"document {kind.Value}";

        Assert.Equal(StoredKinds.All.Keys.Where(kind => kind.StartsWith("document", StringComparison.Ordinal)).Order(), kinds.Order());
    }

    [Fact]
    public async Task What_silos_send_each_other_holds_no_name_from_the_code()
    {
        await using var server = await Server.HeadroomServer.StartAsync(Server.ServerOptions.Temporary());
        var serializer = server.Services.GetRequiredService<Serializer>();
        var interfaces = server.Services.GetRequiredService<GrainInterfaceTypeResolver>();
        var outages = new[] { new ResourceOutage("fan", DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue, 0) };
        object[] messages = [outages, new Timed<IReadOnlyList<Market.Region>>([], DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue)];

        Assert.All(messages, message =>
        {
            var bytes = serializer.SerializeToArray(message);
            Assert.DoesNotContain("Headroom", Encoding.Latin1.GetString(bytes), StringComparison.Ordinal);
            Assert.IsType(message.GetType(), serializer.Deserialize<object>(bytes));
        });
        Assert.All(
            NamesInUse.GrainInterfaces, grain => Assert.Equal(NamesInUse.AliasOf(grain), $"{interfaces.GetGrainInterfaceType(grain)}"));
    }

    [Fact]
    public void A_fingerprint_changes_with_an_added_member_only_where_that_is_used()
    {
        // The first 12 bytes of the SHA-256 of {"id":"north","bus":"A"}, which is how 0.1.0 wrote this record.
        const string Released = "2b6a37e833f0cb2f7788831c";
        var load = new LoadPoint("north", "A");

        Assert.Equal(Released, StoredJson.Fingerprint(load));
        LoadPoint[] others = [load with { Share = 0 }, load with { Firm = true }, load with { Meters = ["m1"] }, load with { Phases = 1 }];
        Assert.Equal(others.Length + 1, others.Append(load).Select(StoredJson.Fingerprint).Distinct().Count());
    }

    [GeneratedRegex("""const string (\w+ = "(?<kind>[a-z-]+)"[,;]\s*)+|new\(archive, "(?<kind>[a-z-]+)"\)""")]
    private static partial Regex KindDeclaration();

    private static IEnumerable<string> Listed() => Directory.GetFiles(Folder, "names*.txt").SelectMany(File.ReadLines);

    /// <summary>As a later version might have it.</summary>
    private sealed record LoadPoint(string Id, string Bus, int Phases = 3)
    {
        public double Share { get; init; } = 1;

        public bool Firm { get; init; }

        public IReadOnlyList<string> Meters { get; init; } = [];

        public string Label => $"{Id} at {Bus}";
    }
}
