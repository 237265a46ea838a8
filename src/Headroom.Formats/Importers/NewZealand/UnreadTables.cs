namespace Headroom.Formats;

/// <summary>Names every table of an export that has rows and is not modelled.</summary>
internal static class UnreadTables
{
    private static readonly HashSet<string> Read =
    [
        "BIDSANDOFFERS", "BRANCHBUS", "BRANCHCONSTRAINT", "BRANCHCONSTRFACTORS", "BRANCHLIMIT", "BRANCHNODE", "BRANCHPARAM",
        "BRANCHSEGMENT",
        "CASE", "ENODEBUS", "HVDCBRANCH", "HVDCLINK", "ISLAND", "MNDCONSTRAINT", "MNDCONSTRAINTFACTORS", "NODE", "PNODE", "PNODELOAD",
        "PNODETRANSFERPNODE", "RESERVESHARING", "RISKGROUP", "RISKGROUPBRANCH", "RISKGROUPIL", "RISKGROUPPNODE", "RISKPARAMSCHEDULE",
        "SCARCITYENNATIONALFACTORS", "SCARCITYRESISLANDLIMITS", "SPDOPTIONS", "TOPFILE", "TRADER", "TRADERPERIODS", "UNITDATA",
        "UNITINITIALMW",
    ];

    /// <summary>The run's settings, the inputs of its AC studies, and switching that each interval's topology already shows.</summary>
    private static readonly HashSet<string> Ordinary =
    [
        "AVR_STATUS", "BRANCHOUTAGE", "BRANCH_TEMPERATURE", "BREAKER", "CAPACITOR_STATUS", "CONTINGENCY_STATUS", "CONTROL",
        "CTG_ME_OFFLOAD_TIME", "CTG_WRITE_CONS", "GENDIST", "GLOBAL_LIMITDATA", "HVDCFILTER_AVAIL", "HVDCFILTER_MWBREAKPT",
        "HVDCLINKPOLEDATA", "HVDCROUNDPOWER", "HVDC_STATUS", "INTERFACE", "INTERFACEBRANCH", "LD_POWERFACTOR", "LOADDIST", "MASTHRESHOLD",
        "MDBFILE", "MVAR_VALUE", "PNODEOUTAGEBRANCH", "RAS_STATUS", "SFTCASE", "SFTOPTS", "SRCPERDDATA", "TARGET_VOLTAGE",
        "UNIT_AGC_STATUS",
        "XF_TAP_POSITION",
    ];

    public static IEnumerable<string> Warnings(IEnumerable<string> withRows, bool hasSecurityStudies)
    {
        var unread = withRows.Where(table => !Read.Contains(table)).Order(StringComparer.Ordinal).ToLookup(Ordinary.Contains);
        if (unread.Contains(false))
        {
            yield return $"These tables are not modelled, so prices may differ from the official ones: {Names(unread[false])}.";
        }

        if (unread.Contains(true))
        {
            yield return $"These tables are not modelled. They are not known to affect the clearing: {Names(unread[true])}.";
        }

        if (hasSecurityStudies)
        {
            yield return "Security constraints that the official run generated (.MSSENS) are not inputs, and are not read.";
        }
    }

    private static string Names(IEnumerable<string> tables) => string.Join(", ", tables);
}
