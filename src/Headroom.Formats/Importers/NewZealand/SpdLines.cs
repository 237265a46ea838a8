using Headroom.Market;

namespace Headroom.Formats;

/// <summary>One interval's AC branches and HVDC poles, with their losses [4.9, 6.3, 6.4].</summary>
internal sealed class SpdLines
{
    /// <summary>Susceptances are in MW per radian.</summary>
    public const double BaseMva = 100;

    /// <summary>A resistance is in percent on 100 MVA, so this × resistance × MW is a loss factor.</summary>
    private const double PerUnitPerMw = 1e-4;

    private readonly SpdInterval spd;
    private readonly LineIds ids;
    private readonly ILookup<double, SpdRow> segments;
    private readonly Dictionary<(string, string, string), (TermSum Flow, string ToStation)> flows = [];

    public SpdLines(SpdInterval spd, SpdNodes nodes, LineIds ids)
    {
        this.spd = spd;
        this.ids = ids;
        segments = spd.Required("BRANCHSEGMENT").OrderBy(row => row.Number("SEGMENTNUMBER")).ToLookup(row => row.Number("NUMLOSSTRANCHES"));
        AddBranches(nodes);
        AddPoles(nodes);
    }

    public List<Branch> Branches { get; } = [];

    public List<Pole> Poles { get; } = [];

    /// <summary>From → to. 0 for a line that is out.</summary>
    public TermSum Flow(SpdRow row) => flows.TryGetValue(row.BranchKey, out var line) ? line.Flow : TermSum.Zero;

    public TermSum FlowTowards(SpdRow row, string station) =>
        (flows.GetValueOrDefault(row.BranchKey).ToStation == station ? 1 : -1) * Flow(row);

    /// <summary>The loss curve of one direction of a line: where each segment ends, and what a MW loses in it.</summary>
    /// <param name="row">What to blame if there is no such curve.</param>
    public (double EndMw, double LossFactor)[] Curve(SpdRow row, double count, double limitMw, double resistance) =>
        count == 0 || segments.Contains(count)
            ? [.. segments[count].Select(each =>
                (each.Number("FLOWENDPOINT") * limitMw, each.Number("LOSSFLOWRATIO") * Math.Max(0, resistance) * limitMw * PerUnitPerMw))]
            : throw row.Refuse("NUMLOSSTRANCHES", $"BRANCHSEGMENT has no curve of {count} segments.");

    private LossSegment[]? Losses(SpdRow row, double limitMw, double resistance)
    {
        var count = row.Number("NUMLOSSTRANCHES");
        if (count > 0 && resistance < 0)
        {
            spd.Warnings.Add("A negative resistance is read as 0", row.Optional("BRANCHNAME") ?? row["HVDCBRANCH"]);
        }

        var curve = Curve(row, count, limitMw, resistance);
        return count == 0 || resistance <= 0 ? null : [.. curve.Select((segment, i) => new LossSegment
        {
            UpToMw = i < curve.Length - 1 ? segment.EndMw : default(Series?),
            LossFactor = segment.LossFactor,
        })];
    }

    private void AddBranches(SpdNodes nodes)
    {
        var keys = spd.By("BRANCHNODE", row => row["ID_BRANCH"]);
        var limits = spd.By("BRANCHLIMIT", row => row.BranchKey);
        var parameters = spd.By("BRANCHPARAM", row => row.BranchKey);
        foreach (var row in spd.Required("BRANCHBUS").Where(row => !row.Flag("REMOVE") && row.Flag("SUSCEPTANCE")))
        {
            if (nodes.Numbered(row["ID_FROMBUS"]) is not { } from || nodes.Numbered(row["ID_TOBUS"]) is not { } to || from == to)
            {
                continue;
            }

            InputException Lacks(string table) => row.Refuse("ID_BRANCH", $"'{row["ID_BRANCH"]}' has no row in {table}.");
            var key = keys.GetValueOrDefault(row["ID_BRANCH"])?.BranchKey ?? throw Lacks("BRANCHNODE");
            var limit = limits.GetValueOrDefault(key) ?? throw Lacks("BRANCHLIMIT");
            var parameter = parameters.GetValueOrDefault(key) ?? throw Lacks("BRANCHPARAM");
            var forwardMw = limit.Number("BASECASEMWLIMITFOR");
            var reverseMw = limit.Number("BASECASEMWLIMITREV");
            var reactance = -BaseMva / row.Number("SUSCEPTANCE");
            var id = ids.Of(parameter["BRANCHNAME"], from.Id, to.Id, reactance);
            flows[key] = (TermSum.Of(TermKind.Flow, id), to.Station);
            Branches.Add(new Branch
            {
                Id = id,
                From = from.Id,
                To = to.Id,
                Reactance = reactance,
                LimitMw = forwardMw,
                ReverseLimitMw = reverseMw,
                LossSegments = Losses(parameter, forwardMw, row.Number("RESISTANCE")),
                ReverseLossSegments = Losses(parameter, reverseMw, row.Number("RESISTANCE")),
                NoLoadLossMw = parameter.Flag("NUMLOSSTRANCHES") ? limit.Number("FIXEDLOSS") : 0,
            });
        }
    }

    private void AddPoles(SpdNodes nodes)
    {
        var links = spd.By("HVDCLINK", row => row["HVDCBRANCH"]);
        foreach (var row in spd["HVDCBRANCH"])
        {
            SpdNodes.Bus? End(string end) =>
                nodes.At(row[$"{end}_ENODEKEY1"], row[$"{end}_ENODEKEY2"], row[$"{end}_ENODEKEY3"], row[$"{end}_ENODEEQTYPE"]);
            var link = links.GetValueOrDefault(row["HVDCBRANCH"]) ?? throw row.Refuse("HVDCBRANCH", "has no row in HVDCLINK.");
            if (link.Flag("REMOVE") || !link.Flag("MWMAX") || End("FROM") is not { } from || End("TO") is not { } to)
            {
                continue;
            }

            var line = new DcLine
            {
                Id = ids.Of(row["HVDCBRANCH"], from.Id, to.Id, reactance: 0),
                From = from.Id,
                To = to.Id,
                MinMw = 0,
                MaxMw = link.Number("MWMAX"),
                LossSegments = Losses(link, link.Number("MWMAX"), link.Number("RESISTANCE")),
                NoLoadLossMw = link.Number("FIXEDLOSS"),
            };
            Poles.Add(new Pole(line, row.BranchKey, from.Island, link));
            flows[row.BranchKey] = (Poles[^1].Flow, to.Station);
        }
    }

    /// <summary>One direction of one pole.</summary>
    internal sealed record Pole(DcLine Line, (string, string, string) Key, string? SendingIsland, SpdRow Link)
    {
        public TermSum Flow => TermSum.Of(TermKind.DcFlow, Line.Id);

        public TermSum Loss => TermSum.Of(TermKind.DcLoss, Line.Id);
    }

    /// <summary>A line that joins other buses in a later interval, or has another reactance, is another line there.</summary>
    internal sealed class LineIds
    {
        private readonly Dictionary<(string Name, string From, string To, double Reactance), string> ids = [];
        private readonly Dictionary<string, int> forms = [];

        public string Of(string name, string from, string to, double reactance)
        {
            if (!ids.TryGetValue((name, from, to, reactance), out var id))
            {
                forms[name] = forms.GetValueOrDefault(name) + 1;
                id = forms[name] == 1 ? name : $"{name} ({forms[name]})";
                ids[(name, from, to, reactance)] = id;
            }

            return id;
        }
    }
}
