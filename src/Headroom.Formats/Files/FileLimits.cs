namespace Headroom.Formats;

/// <summary>The largest file that is read. <see cref="Market.CaseLimits"/> bounds what it describes.</summary>
internal static class FileLimits
{
    /// <summary>After any gzip is undone.</summary>
    public const int Bytes = 256 << 20;

    /// <summary>A table that a participant sends to a server, unpacked.</summary>
    public const int UploadBytes = 32 << 20;

    /// <summary>On one imported cost curve.</summary>
    public const int CurvePoints = 1000;

    /// <summary>Of one name or value in a JSON file, which an error may repeat.</summary>
    public const int ValueBytes = 64 << 10;

    public const int Nesting = 32;

    /// <summary>Numbers, names and brackets in a JSON file; numbers in a MATPOWER file.</summary>
    public const int Values = 30_000_000;

    public const int Cells = 10_000_000;

    /// <summary>Reported for one table. Reading stops there.</summary>
    public const int Problems = 50;

    /// <summary>An xlsx file, unpacked.</summary>
    public const int WorkbookBytes = 64 << 20;
}
