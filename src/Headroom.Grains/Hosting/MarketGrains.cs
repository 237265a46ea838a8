using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;
using Orleans.Serialization.Configuration;
using Orleans.Storage;

namespace Headroom.Grains;

public static class MarketGrains
{
    /// <summary>Adds all that the grains need, apart from the stores.</summary>
    public static ISiloBuilder AddMarketGrains(this ISiloBuilder silo)
    {
        var services = silo.Services;
        services.AddSerializer(serializer => serializer.AddJsonSerializer(
            isSerializable: IsRecord,
            isCopyable: _ => false,
            options => options.Configure(json => json.SerializerOptions = StoredJson.Options)));
        services.AddSingleton<IGeneralizedCopier, SharedRecords>();
        services.Configure<TypeManifestOptions>(types =>
        {
            foreach (var (name, record) in WireNames.All)
            {
                types.WellKnownTypeAliases.Add(name, record);
            }
        });
        services.AddSingleton<StateSerializer>();
        services.AddSingleton<IGrainStorageSerializer>(provider => provider.GetRequiredService<StateSerializer>());
        services.TryAddSingleton(new MarketClock(TimeProvider.System));
        services.TryAddSingleton(new SolverSetup());
        services.AddSingleton<SolveQueue>();
        services.AddSingleton<RunArchive>();
        services.AddSingleton<RunDirectory>();
        services.AddSingleton<RunSealer>();
        services.AddSingleton<RunPublisher>();
        services.AddSingleton<CoordinatorFeeds>();
        services.AddSingleton<StaffAlerts>();
        services.AddSingleton<SubmissionIntake>();
        services.AddSingleton<GrainReferences>();
        services.AddSingleton<CheckedCoordinators>();
        services.AddSingleton<CreditSources>();
        services.AddSingleton<RunCredit>();
        services.AddSingleton<TradeBook>();
        services.AddSingleton<MeterBook>();
        services.AddSingleton<LateMeterBook>();
        services.AddSingleton<TelemetryBook>();
        services.AddSingleton<RegulationBook>();
        services.AddSingleton<VoltageBook>();
        services.AddSingleton<BillInputs>();
        services.AddSingleton<RightsArchive>();
        services.AddSingleton<RightsSealer>();
        services.AddSingleton<RightsPublisher>();
        services.AddSingleton<MonthBook>();
        services.AddSingleton<ContractBook>();
        services.AddSingleton<InvoiceBook>();
        services.AddSingleton<MeterUpload>();
        services.AddSingleton<StaffRecords>();
        services.AddSingleton<StatementBook>();
        services.AddSingleton<PriceCorrections>();
        services.AddHostedService<ClockWatch>();
        services.AddHostedService<MarketWatch>();
        return silo;
    }

    /// <summary>Orleans places a grain only on the silos that list its class.</summary>
    public static void LeaveSolvesToOthers(this ISiloBuilder silo) =>
        silo.Services.PostConfigure<GrainTypeOptions>(types => types.Classes.Remove(typeof(SolverGrain)));

    private static bool IsRecord(Type type) =>
        type is { IsArray: false, IsInterface: false, IsEnum: false, Namespace: { } name }
        && name.StartsWith("Headroom.", StringComparison.Ordinal)
        && !type.IsAssignableTo(typeof(Exception));

    /// <summary>Every record that grains exchange is immutable, so within a silo it is handed over and not copied.</summary>
    private sealed class SharedRecords : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsRecord(type);

        public object? DeepCopy(object? input, CopyContext context) => input;
    }
}
