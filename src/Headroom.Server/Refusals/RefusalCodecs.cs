using Headroom.Market;
using Headroom.Storage;
using Orleans.Serialization;

namespace Headroom.Server;

/// <summary>Carries refusals from silo to silo. By itself Orleans keeps only an exception's type and message.</summary>
[RegisterConverter]
internal sealed class RefusalCodecs :
    IConverter<InputException, InputSurrogate>, IConverter<RefusalException, RefusalSurrogate>, IConverter<StoreException, StoreSurrogate>
{
    public InputException ConvertFromSurrogate(in InputSurrogate surrogate) =>
        new([.. surrogate.Problems.Select(problem => new InputProblem(problem.Field, problem.Message))]);

    public InputSurrogate ConvertToSurrogate(in InputException value) =>
        new([.. value.Problems.Select(problem => (problem.Field, problem.Message))]);

    public RefusalException ConvertFromSurrogate(in RefusalSurrogate surrogate) => new((Refusal)surrogate.Kind, surrogate.Message);

    public RefusalSurrogate ConvertToSurrogate(in RefusalException value) => new((int)value.Kind, value.Message);

    public StoreException ConvertFromSurrogate(in StoreSurrogate surrogate) =>
        new(surrogate.Message) { IsPermanent = surrogate.IsPermanent };

    public StoreSurrogate ConvertToSurrogate(in StoreException value) => new(value.Message, value.IsPermanent);
}

[GenerateSerializer]
[Alias("input-exception")]
internal readonly record struct InputSurrogate((string Field, string Message)[] Problems);

[GenerateSerializer]
[Alias("refusal-exception")]
internal readonly record struct RefusalSurrogate(int Kind, string Message);

[GenerateSerializer]
[Alias("store-exception")]
internal readonly record struct StoreSurrogate(string Message, bool IsPermanent);

internal static class RefusalSerialization
{
    public static void CarryRefusals(this ISiloBuilder silo) =>
        silo.Configure<ExceptionSerializationOptions>(exceptions => exceptions.SupportedNamespacePrefixes.Add(nameof(Headroom)));
}
