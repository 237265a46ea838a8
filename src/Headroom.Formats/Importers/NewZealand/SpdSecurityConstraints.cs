namespace Headroom.Formats;

/// <summary>The operator's constraints on flows and on awards [6.6].</summary>
internal static class SpdSecurityConstraints
{
    public static void Add(SpdInterval spd, SpdLines lines, SpdOffers offers, ConstraintList list)
    {
        void AddEach(string table, string nameColumn, ILookup<string, TermSum> terms, double penalty)
        {
            foreach (var row in spd[table])
            {
                double? Limit(string side) => row.Flag($"{side}LIMITVALID") ? row.Number($"{side}LIMIT") : null;
                list.Between(row[nameColumn], TermSum.Total(terms[row[nameColumn]]), Limit("LOWER"), Limit("UPPER"), penalty);
            }
        }

        // FACTOR weighs energy or sustained reserve, and FACTORSIX weighs fast reserve.
        TermSum Awards(SpdRow row)
        {
            TermSum Of(string? reserveClass) => offers.Award(row.Node, row["TRADERID"], row["TRADERTYPE"], reserveClass);
            return (row.Number("FACTOR") * (Of(null) + Of(SpdInterval.Sustained))) + (row.Number("FACTORSIX") * Of(SpdInterval.Fast));
        }

        var flows = spd["BRANCHCONSTRFACTORS"].ToLookup(row => row["BRANCHCONSTRAINT"], row => row.Number("FACTOR") * lines.Flow(row));
        AddEach("BRANCHCONSTRAINT", "BRANCHCONSTRAINT", flows, SpdPenalties.BranchConstraint);
        var awards = spd["MNDCONSTRAINTFACTORS"].ToLookup(row => row["CONSTRAINTNAME"], Awards);
        AddEach("MNDCONSTRAINT", "CONSTRAINTNAME", awards, SpdPenalties.NodeConstraint);
    }
}
