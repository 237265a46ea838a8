using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Headroom.Grains;
using Headroom.Operations;

namespace Headroom.Resilience.Tests;

/// <summary>Every name that today's code puts into a store or sends to another silo, in the form in which the lists hold it.</summary>
internal static class NamesInUse
{
    private static readonly JsonSerializerOptions Json = new(StoredJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    private static readonly Type[] GrainTypes = [.. typeof(MarketGrains).Assembly.GetTypes().Where(IsOurs)];

    public static IEnumerable<Type> GrainInterfaces => GrainTypes.Where(type => type.IsInterface && type.IsAssignableTo(typeof(IGrain)));

    public static IEnumerable<Type> GrainClasses => GrainTypes.Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Grain)));

    /// <summary>The types that Orleans names in a call or an answer. What lies inside a record travels as JSON.</summary>
    public static IEnumerable<Type> OnTheWire => Carried.SelectMany(Parts).Where(IsOurs).SelectMany(WithDerived).Distinct();

    private static IEnumerable<Type> Carried => GrainInterfaces.SelectMany(grain => grain.GetMethods())
        .SelectMany(method => method.GetParameters().Select(part => part.ParameterType).Concat(method.ReturnType.GenericTypeArguments));

    private static IEnumerable<(string Name, Type Type)> States =>
        from part in GrainClasses.SelectMany(grain => grain.GetConstructors()).SelectMany(constructor => constructor.GetParameters())
        let state = part.GetCustomAttribute<PersistentStateAttribute>()
        where state is not null
        select (state.StateName, part.ParameterType.GenericTypeArguments[0]);

    public static string? AliasOf(MemberInfo member) => member.GetCustomAttribute<AliasAttribute>()?.Alias;

    public static string? GrainTypeOf(Type grain) =>
        (string?)grain.CustomAttributes.FirstOrDefault(
            one => one.AttributeType == typeof(GrainTypeAttribute))?.ConstructorArguments[0].Value;

    public static SortedSet<string> StoredOrSent()
    {
        var names = new SortedSet<string>(StringComparer.Ordinal);
        var seen = new HashSet<Type>();
        foreach (var root in StoredKinds.All.Values.Concat(States.Select(state => state.Type)).Concat(Carried))
        {
            Walk(root, seen, names);
        }

        names.UnionWith(States.Select(state => $"state {state.Name}"));
        names.UnionWith(GrainClasses.Select(grain => $"grain {GrainTypeOf(grain)}"));
        names.UnionWith(GrainInterfaces.SelectMany(grain => grain.GetMethods(), (grain, call) => $"call {AliasOf(grain)}/{AliasOf(call)}"));
        names.UnionWith(WireNames.All.Keys.Select(name => $"wire {name}"));
        return names;
    }

    /// <summary>
    /// The admin API's routes and schemas, whose names clients are generated from. Another test keeps the document current.
    /// </summary>
    public static IEnumerable<string> InAdminApi()
    {
        var document = JsonNode.Parse(File.ReadAllText(Path.Combine(Paths.Repository, "docs", "openapi.json")))!;
        var routes = from path in document["paths"]!.AsObject()
                     from verb in path.Value!.AsObject()
                     select $"route {verb.Key} {path.Key} {verb.Value!["operationId"]}";
        return routes.Concat(document["components"]!["schemas"]!.AsObject().Select(schema => $"schema {schema.Key}"));
    }

    private static bool IsOurs(Type type) => type.Namespace?.StartsWith("Headroom.", StringComparison.Ordinal) == true;

    private static IEnumerable<Type> Parts(Type type) => type switch
    {
        { IsArray: true } => Parts(type.GetElementType()!),
        { IsGenericType: true } => type.GenericTypeArguments.SelectMany(Parts).Prepend(type.GetGenericTypeDefinition()),
        _ => [type],
    };

    private static IEnumerable<Type> WithDerived(Type type) =>
        type.Assembly.GetTypes().Where(other => other.IsSubclassOf(type)).Append(type);

    private static void Walk(Type type, HashSet<Type> seen, SortedSet<string> names)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (!seen.Add(type) || type == typeof(CancellationToken))
        {
            return;
        }

        var name = type.Name.Split('`')[0];
        if (type.IsEnum)
        {
            // An enum is stored by its text where it has one, and always sent as an argument by its number.
            names.UnionWith(
                Enum.GetValues(type).Cast<Enum>().Select(value => $"{name}.{value:D} {JsonSerializer.Serialize(value, type, Json)}"));
            return;
        }

        var shape = Json.GetTypeInfo(type);
        var derived = shape.PolymorphismOptions?.DerivedTypes ?? [];
        var members = shape.Properties.Where(member => member.Get is not null).ToList();
        names.UnionWith(members.Select(member => $"{name}.{member.Name}"));
        names.UnionWith(derived.Select(kind => $"{name}.$type {kind.TypeDiscriminator}"));
        var inner = members.Select(member => member.PropertyType).Concat(derived.Select(kind => kind.DerivedType))
            .Concat([shape.KeyType, shape.ElementType]);
        foreach (var part in inner.OfType<Type>())
        {
            Walk(part, seen, names);
        }
    }
}
