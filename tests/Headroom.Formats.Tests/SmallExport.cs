using System.IO.Compression;
using System.Text;

namespace Headroom.Formats.Tests;

/// <summary>
/// A New Zealand case export of two half-hours. The North Island has 100 MW of load at B, gas at A for $50 and a dead node; the South
/// has hydro for $10, which starts at 20 MW and ramps 40 MW an hour. Nothing loses energy, and the North's manual risk is 15 MW.
/// </summary>
internal static class SmallExport
{
    // A line that begins with # names a table and its columns. @ stands for each interval.
    private const string Control = """
        #CASE CASENAME,MODESHORTNAME,INTERVALDURATION,RUN_PRICETRANSFER
        Small,NRSS,30,1
        #TOPFILE INTERVAL,TOPFILENAME
        @,X_@.MSSNET
        """;

    private const string Period = """
        #TRADERPERIODS INTERVAL,PNODENAME,TRADERID,TRADETYPE,RAMPUPRATEMX,RAMPDNRATEMX,MWMAX,TRADERPERIODALTKEY,DISPATCHABLE,DISCRETEBIDMODE
        @,GAS,1,ENOF,999,999,200,gas,1,0
        @,GAS,1,PLRO,0,0,0,spin,1,0
        @,GAS,1,TWRO,0,0,0,tail,1,0
        @,HYDRO,2,ENOF,40,40,200,hydro,1,0
        @,TOWN,3,ILRO,0,0,0,il,1,0
        @,TOWN,3,ENDL,0,0,0,bid,0,1
        #BIDSANDOFFERS INTERVAL,TRADERBLOCKALTKEY,TRADERBLOCKLIMIT,TRADERBLOCKPRICE,SIXSEC,RESERVEPERCENT
        @,gas,150,50,0,0
        @,spin,50,1,1,10
        @,tail,2,3,1,0
        @,hydro,200,10,0,0
        @,il,30,7,1,0
        @,il,30,2,0,0
        @,bid,95,60,0,0
        #PNODELOAD INTERVAL,PNODENAME,CONFORMINGFORECAST,NONCONFORMINGLOAD
        @,TOWN,90,10
        #HVDCLINK INTERVAL,HVDCBRANCH,MWMAX,NUMLOSSTRANCHES,RESISTANCE,FIXEDLOSS,REMOVE
        @,POLE,500,0,0,0,0
        #PNODETRANSFERPNODE INTERVAL,PNODENAME,TRANSFERPNODENAME
        @,DEAD,TOWN
        #RESERVESHARING INTERVAL,FIRRESERVESHARINGENABLED,SIRRESERVESHARINGENABLED,MRCE,MRECE,LOSSSCALINGFACTOR,SHAREDNFRFACTOR
        @,0,0,0,0,1,0
        #RISKPARAMSCHEDULE INTERVAL,ISLAND,MANUALLYENTEREDMIN,HVDCRISKSUBTRACTORMAX,NFRSIXECE,NFRSIXTYECE,ONES,ZEROS
        @,NI,15,500,500,500,1,1,1,1,1,1,1,1,0,0,0,0,0,0,0,0,0
        @,SI,0,500,500,500,1,1,1,1,1,1,1,1,0,0,0,0,0,0,0,0,0
        """;

    private const string Ones = "RISKFACTORSIXSEC,RISKFACTORSIXTYSEC,RISKFACTORSIXSECECE,RISKFACTORSIXTYSECECE,"
        + "FIREFFECTIVENESSFACTORCE,SIREFFECTIVENESSFACTORCE,FIREFFECTIVENESSFACTORECE,SIREFFECTIVENESSFACTORECE";

    private const string Zeros =
        "MANUALMINACECE,NFRSIXACCE,NFRSIXTYACCE,NFRSIXACECE,NFRSIXTYACECE,NFRSIXCE,NFRSIXTYCE,SHAREDNFRLOADOFFSET,RMTRESLIMITTOFIR";

    private const string Daily = """
        #PNODE INTERVAL,PNODENAME,PNODETYPE,FACTOR,KEY1,KEY2,KEY3,KEY4,ISLAND
        @,GAS,I,1,A,220,E,ND,NI
        @,TOWN,X,1,B,220,E,ND,NI
        @,HYDRO,I,1,C,220,E,ND,SI
        @,DEAD,X,1,D,220,E,ND,NI
        """;

    private const string Market = """
        #BRANCHSEGMENT NUMLOSSTRANCHES,SEGMENTNUMBER,FLOWENDPOINT,LOSSFLOWRATIO
        6,1,1,1
        #BRANCHPARAM BRANCHNAME,KEY1,KEY2,KEY3,NUMLOSSTRANCHES
        A_B.1,A,A_B,1,0
        #UNITINITIALMW PNODENAME,UNITMW
        HYDRO,20
        #HVDCBRANCH HVDCBRANCH,KEY1,KEY2,KEY3,ENDS
        POLE,C,A,1,C,220,E,ND,A,220,E,ND
        """;

    private const string Ends =
        "FROM_ENODEKEY1,FROM_ENODEKEY2,FROM_ENODEKEY3,FROM_ENODEEQTYPE,TO_ENODEKEY1,TO_ENODEKEY2,TO_ENODEKEY3,TO_ENODEEQTYPE";

    private const string Model = """
        #BRANCHLIMIT INTERVAL,KEY1,KEY2,KEY3,BASECASEMWLIMITFOR,BASECASEMWLIMITREV,FIXEDLOSS
        @,A,A_B,1,300,300,0
        #MNDCONSTRAINT INTERVAL,CONSTRAINTNAME,LOWERLIMITVALID,LOWERLIMIT,UPPERLIMITVALID,UPPERLIMIT
        @,TAIL,0,0,1,0.5
        #MNDCONSTRAINTFACTORS INTERVAL,CONSTRAINTNAME,PNODENAME,TRADERID,TRADERTYPE,FACTOR,FACTORSIX
        #MIXEDCONSTRAINTS INTERVAL,MIXEDCONSTRAINT
        """;

    private const string Network = """
        #BRANCHNODE ID_BRANCH,KEY1,KEY2,KEY3
        AB,A,A_B,1
        #NODE ID_ENODE,ID_ST,ID_KV,ID_EQUIPMENT,EQUIPMENTTYPE
        A 220,A,220,E,ND
        B 220,B,220,E,ND
        C 220,C,220,E,ND
        D 220,D,220,E,ND
        """;

    /// <summary>Each interval numbers its buses in its own way.</summary>
    private const string Topology = """
        #ENODEBUS ID_ENODE,ID_BUS,ID_KV,ID_ST,ELECTRICAL_ISLAND
        A 220,1@,220,A,1
        B 220,2@,220,B,1
        C 220,3@,220,C,2
        D 220,4@,220,D,0
        #BRANCHBUS ID_BRANCH,ID_FROMBUS,ID_TOBUS,SUSCEPTANCE,RESISTANCE,REMOVE
        AB,1@,2@,-1000,0,0
        """;

    /// <summary>Name → text.</summary>
    /// <param name="edits">Pairs of a text in the tables above and what takes its place.</param>
    public static Dictionary<string, string> Files(params string[] edits)
    {
        string Edited(string tables) => edits.Chunk(2).Aggregate(tables, (text, edit) => text.Replace(edit[0], edit[1]));
        return new()
        {
            ["X.MDBCTRL"] = Text(Edited(Control)),
            ["X.PERIOD"] = Text(Edited(Period).Replace("ONES", Ones).Replace("ZEROS", Zeros)),
            ["X.DAILY"] = Text(Edited(Daily)),
            ["X.MSSMKT"] = Text(Edited(Market).Replace("ENDS", Ends)),
            ["X.MSSMOD"] = Text(Edited(Model)),
            ["X.MSSNET"] = Text(Edited(Network)),
            ["X_1.MSSNET"] = Text(Edited(Topology).Replace('@', '1')),
            ["X_2.MSSNET"] = Text(Edited(Topology).Replace('@', '2')),
            ["X_1.SPDSOLVED"] = "Reading this would be an error.",
        };
    }

    public static MemoryStream Zip(IEnumerable<KeyValuePair<string, string>> files)
    {
        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in files)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        stream.Position = 0;
        return stream;
    }

    private static string Text(string tables)
    {
        var lines = new List<string>();
        var table = "";
        foreach (var line in tables.Split('\n'))
        {
            if (line.Split(' ') is [['#', .. var name], var columns])
            {
                table = name;
                lines.Add($"I,MSSDATA,{table},1.0,{columns}");
            }
            else
            {
                lines.AddRange("12".Select(interval => $"D,MSSDATA,{table},1.0,{line.Replace('@', interval)}").Distinct());
            }
        }

        return string.Join("\r\n", [.. lines, "C,END OF REPORT"]);
    }
}
