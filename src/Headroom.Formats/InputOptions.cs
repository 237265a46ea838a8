using System.Text.Json.Serialization;
using Headroom.Market;

namespace Headroom.Formats;

public sealed record InputOptions
{
    /// <summary>The day to take from an RTS-GMLC folder.</summary>
    public DateOnly? Day { get; init; }

    /// <summary>How a MATPOWER file's branches become reactances.</summary>
    public DcModel DcModel { get; init; }

    /// <summary>Keeps a MATPOWER file's AC data in the case. A PSS/E file's is always kept.</summary>
    public bool Ac { get; init; }

    /// <summary>Reads no more than a power flow needs, so that a file need have no costs.</summary>
    internal bool AcOnly { get; init; }

    /// <summary>Takes a MATPOWER file without costs, for its network.</summary>
    internal bool CostsOptional { get; init; }
}

public enum DcModel
{
    /// <summary>Flow = (Δθ − shift) ÷ (x × tap).</summary>
    Matpower,

    /// <summary>Flow = Δθ × x ÷ (r² + x²); taps and shifts are ignored.</summary>
    [JsonStringEnumMemberName("powermodels")]
    PowerModels,
}

/// <param name="Warnings">What the reader changed or skipped.</param>
public sealed record ImportedCase(MarketCase Case, IReadOnlyList<string> Warnings);
