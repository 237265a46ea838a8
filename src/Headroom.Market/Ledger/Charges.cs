namespace Headroom.Market;

/// <summary>What a coordinator is paid or charged for. docs/settlement.md gives each one's rule.</summary>
public static class Charges
{
    public const string Energy = "energy";
    public const string Reserve = "reserve";
    public const string ReserveCongestion = "reserveCongestion";
    public const string ReserveObligation = "reserveObligation";
    public const string Contingency = "contingency";
    public const string MakeWhole = "makeWhole";
    public const string Uplift = "uplift";
    public const string UnderScheduling = "underScheduling";
    public const string ReliabilityUplift = "reliabilityUplift";
    public const string InstructedEnergy = "instructedEnergy";
    public const string UninstructedEnergy = "uninstructedEnergy";
    public const string DeviationPenalty = "deviationPenalty";
    public const string BalancingUplift = "balancingUplift";
    public const string EnergyTrade = "energyTrade";
    public const string OptionExercise = "optionExercise";
    public const string Right = "right";
    public const string RightShortfall = "rightShortfall";
    public const string RightPurchase = "rightPurchase";
    public const string SurplusReturn = "surplusReturn";
    public const string OperatorFee = "operatorFee";
    public const string NoPay = "noPay";
    public const string Neutrality = "neutrality";
    public const string VoltageSupport = "voltageSupport";
    public const string VoltageRecovery = "voltageRecovery";
    public const string Adjustment = "adjustment";
    public const string Default = "default";
    public const string DefaultShare = "defaultShare";
    public const string Contract = "contract";
    public const string ContractRecovery = "contractRecovery";

    /// <summary>The charges that every statement lists, even at 0.</summary>
    public static IReadOnlyList<string> Standard { get; } = [Energy, Reserve, ReserveCongestion, ReserveObligation, MakeWhole, Uplift];
}

/// <summary>What the operator holds.</summary>
public static class Accounts
{
    public const string Congestion = "congestion";
    public const string Losses = "losses";
    public const string RightsAuction = "rightsAuction";
    public const string Fee = "fee";
    public const string Neutrality = "neutrality";

    /// <summary>The accounts that every set of books lists, even at 0.</summary>
    public static IReadOnlyList<string> All { get; } = [Congestion, Losses, Neutrality];
}

/// <summary>The kinds of line within a charge.</summary>
public static class LineDetails
{
    /// <summary>Brings a charge's lines, each rounded by itself, to within a cent of their exact sum.</summary>
    public const string Rounding = "rounding";

    public const string Unserved = "unserved";
    public const string BuyBack = "buyBack";
    public const string OfferedCost = "offeredCost";
    public const string MarketRevenue = "marketRevenue";

    /// <summary>What make-whole nets beyond market revenue: profit in the owner's own time, and losses that the owner caused.</summary>
    public const string OwnersRisk = "ownersRisk";

    /// <summary>The gain over the first market's price on energy that a resource was dispatched to draw, and did not.</summary>
    public const string NotTaken = "notTaken";

    /// <summary>The part of a real-time change that the resource's own limits forced, and that the operator did not choose.</summary>
    public const string Passive = "passive";

    public const string NotHeldFree = "notHeldFree";
    public const string NotDelivered = "notDelivered";
    public const string FailedTest = "failedTest";

    /// <summary>The share of regulation by which a unit's score fell short of 1.</summary>
    public const string NotFollowed = "notFollowed";

    /// <summary>Reactive power outside a unit's compulsory band.</summary>
    public const string BeyondBand = "beyondBand";

    /// <summary>The margin on energy that a unit gave up to make room for reactive power.</summary>
    public const string LostSales = "lostSales";

    /// <summary>Days of a contract on which a test was failed or overdue.</summary>
    public const string Untested = "untested";

    /// <summary>Forward reserve that did not stand ready.</summary>
    public const string NotReady = "notReady";

    /// <summary>What an account hands back to demand.</summary>
    public const string Returned = "returned";

    /// <summary>A cost with no demand to bear it.</summary>
    public const string Unallocated = "unallocated";
}
