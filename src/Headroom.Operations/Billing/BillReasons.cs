namespace Headroom.Operations;

/// <summary>Why a day is billed, in the words that coordinators read on their statements.</summary>
public static class BillReasons
{
    public const string WholeDay = "The whole day, with meters";
    public const string Meters = "Meter data were added or corrected";
    public const string FinalMeters = "The final deadline for meter data passed";
    public const string CorrectedPrices = "Corrected prices";
    public const string ReserveCheck = "A call or a test of reserve was recorded";
    public const string RegulationScores = "Regulation was measured, or a score was corrected";
    public const string VoltageSupport = "Reactive power was measured, or a voltage instruction changed";
    public const string Exclusions = "Staff changed what the bill leaves out";
    public const string AdministeredPrices = "Administered prices";
    public const string Rights = "Transmission rights were issued or ended";
    public const string SystemLoad = "The system's load was measured";
    public const string MustRunContract = "A must-run contract was entered or ended";
    public const string ForwardContract = "A contract for forward reserve was entered or ended";
}
