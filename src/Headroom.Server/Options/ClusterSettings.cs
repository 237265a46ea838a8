using System.Net;
using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>Where callers reach a region.</summary>
public sealed record RegionAddresses
{
    public Uri? Http { get; init; }

    public Uri? Grpc { get; init; }
}

/// <summary>One silo's place in a cluster. The regions of a deployment share its two stores, and nothing else.</summary>
/// <remarks>Not a record, whose <c>ToString</c> would print the connection strings.</remarks>
public sealed partial class ClusterSettings
{
    /// <summary>Names the blob container and the membership table, so that deployments can share a storage account.</summary>
    public string Name { get; init; } = "headroom";

    /// <summary>Silos with the same region form one cluster.</summary>
    public string Region { get; init; } = "main";

    /// <summary>A connection string. No credential is ever looked for anywhere else.</summary>
    public string AzureStorage { get; init; } = "";

    /// <summary>A connection string.</summary>
    public string Postgres { get; init; } = "";

    /// <summary>The IP address at which the other silos reach this one.</summary>
    public string SiloAddress { get; init; } = "127.0.0.1";

    public int SiloPort { get; init; } = 11111;

    /// <summary>Where this silo listens, if something such as a proxy forwards <see cref="SiloPort"/> to it.</summary>
    public int? SiloListenPort { get; init; }

    /// <summary>Whether this silo takes solves.</summary>
    public bool Solver { get; init; } = true;

    /// <summary>How long a silo has to answer a probe. After three misses it is voted dead.</summary>
    public double ProbeSeconds { get; init; } = 2;

    /// <summary>What this silo shows to the others.</summary>
    public CertificateOptions? Tls { get; init; }

    /// <summary>The PEM certificate that signed every silo's. Whoever holds a certificate from it can join.</summary>
    public string? TlsAuthority { get; init; }

    /// <summary>Every region that a market may be moved to.</summary>
    public Dictionary<string, RegionAddresses> Regions { get; init; } = [];

    internal IEnumerable<InputProblem> Problems(bool allowPlaintext)
    {
        var isAddress = IPAddress.TryParse(SiloAddress, out var address) && !address.Equals(IPAddress.Any)
            && !address.Equals(IPAddress.IPv6Any);
        (bool Holds, string Setting, string Rule)[] rules =
        [
            (StorageName().IsMatch(Name), nameof(Name), $"'{Name}' is not 3 to 40 lower-case letters and digits, starting with a letter"),
            (RegionName().IsMatch(Region), nameof(Region), $"'{Region}' is not 1 to 40 lower-case letters, digits and hyphens"),
            (AzureStorage.Length > 0, nameof(AzureStorage), "a connection string is needed"),
            (Postgres.Length > 0, nameof(Postgres), "a connection string is needed"),
            (isAddress, nameof(SiloAddress), $"'{SiloAddress}' is not one machine's IP address"),
            (SiloPort is > 0 and <= IPEndPoint.MaxPort, nameof(SiloPort), $"{SiloPort} is not a port from 1 to 65535"),
            (SiloListenPort is null or (> 0 and <= IPEndPoint.MaxPort),
                nameof(SiloListenPort), $"{SiloListenPort} is not a port from 1 to 65535"),
            (ProbeSeconds is >= 0.1 and <= 60, nameof(ProbeSeconds), $"{ProbeSeconds} is not from 0.1 to 60"),
            (Tls is null == TlsAuthority is null, nameof(TlsAuthority), "goes together with Cluster:Tls"),
            (!isAddress || IPAddress.IsLoopback(address!) || Tls is not null || allowPlaintext, nameof(Tls),
                "is needed between silos off loopback, unless AllowPlaintext waives it"),
            (Regions.Count == 0 || Regions.ContainsKey(Region), nameof(Regions), $"does not list this silo's own region, {Region}"),
            .. Regions.Select(region => (
                RegionName().IsMatch(region.Key) && IsWeb(region.Value.Http) && IsWeb(region.Value.Grpc),
                $"{nameof(Regions)}:{region.Key}",
                "needs a lower-case name, and an http or https address for each of Http and Grpc")),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => new InputProblem($"Cluster:{rule.Setting}", rule.Rule));
    }

    private static bool IsWeb(Uri? address) => address is { IsAbsoluteUri: true, Scheme: "http" or "https" };

    [GeneratedRegex(@"\A[a-z][a-z0-9]{2,39}\z")]
    private static partial Regex StorageName();

    [GeneratedRegex(@"\A[a-z0-9-]{1,40}\z")]
    private static partial Regex RegionName();
}
