using Headroom.Storage;

namespace Headroom.Server;

/// <summary>Which silos of the cluster reach both stores, as far as this one knows. <see cref="StoreWatch"/> keeps it current.</summary>
internal sealed class StoreReach(Database database, ILocalSiloDetails local)
{
    private volatile IReadOnlyDictionary<SiloAddress, bool> others = new Dictionary<SiloAddress, bool>();

    public StoreLink Postgres { get; } = ((PostgresDatabase)database).Link;

    public StoreLink Blobs { get; } = new("Azure Blob Storage");

    public bool IsCutOff => Postgres.IsLost || Blobs.IsLost;

    /// <summary>When every silo is cut off, the fault is the store's, and a grain is no better off anywhere else.</summary>
    public bool MustGiveUpGrains => IsCutOff && others.Values.Contains(true);

    /// <summary>A silo that has not been heard from is taken to reach them.</summary>
    public bool Reaches(SiloAddress silo) => silo.Equals(local.SiloAddress) ? !IsCutOff : others.GetValueOrDefault(silo, true);

    /// <param name="answers">Whether each of the other silos reaches both.</param>
    public void Hear(IReadOnlyDictionary<SiloAddress, bool> answers) => others = answers;
}
