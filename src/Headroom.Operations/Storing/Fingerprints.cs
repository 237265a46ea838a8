using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Headroom.Operations;

/// <summary>
/// The JSON from which a fingerprint is taken. Fingerprints are stored, so one must not change when its record gains a member. The members
/// of version 0.1.0 are written as it wrote them, and any other only where it differs from what the record has without it.
/// </summary>
internal static class Fingerprints
{
    private static readonly HashSet<string> FirstMembers = ReadFirstMembers();

    public static JsonSerializerOptions Options { get; } = new(StoredJson.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutUnusedAdditions } },
    };

    private static void LeaveOutUnusedAdditions(JsonTypeInfo record)
    {
        // An anonymous type has no namespace, and only bundles the parts of a request.
        if (record.Type.Namespace is null)
        {
            return;
        }

        var name = record.Type.Name.Split('`')[0];
        foreach (var member in record.Properties.Where(member => member.Get is not null && !FirstMembers.Contains($"{name}.{member.Name}")))
        {
            var unused = new Lazy<byte[]>(() => StoredJson.Write(member.Get!(Blank(record))));
            member.ShouldSerialize = (_, value) => value is not null
                && (member.Set is not null || member.AssociatedParameter is not null)
                && !StoredJson.Write(value).AsSpan().SequenceEqual(unused.Value);
        }
    }

    /// <summary>The record as it is read from <c>{}</c>, whatever it requires.</summary>
    private static object Blank(JsonTypeInfo record) => record.ConstructorAttributeProvider is ConstructorInfo constructor
        ? constructor.Invoke([.. constructor.GetParameters().Select(part => part.HasDefaultValue ? part.DefaultValue : null)])
        : Activator.CreateInstance(record.Type)!;

    private static HashSet<string> ReadFirstMembers()
    {
        using var list = new StreamReader(typeof(Fingerprints).Assembly.GetManifestResourceStream("names.0.1.0.txt")!);
        return [.. list.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries)];
    }
}
