namespace Headroom.Formats;

/// <summary>
/// Reserve that one island lends the other over the HVDC link [4.5, 6.5.2]. The island that sends energy can help by sending more
/// (forward), and be helped by sending less (reverse). Either changes the link's losses.
/// </summary>
internal sealed class SpdReserveSharing
{
    private const int CurveSegments = 6;

    private readonly SpdInterval spd;
    private readonly SpdLines lines;
    private readonly ConstraintList list;
    private readonly SpdRow settings;
    private readonly Dictionary<(string Island, string Class), TermSum> received = [];

    /// <param name="lendable">By island and class, the most that it can give.</param>
    public SpdReserveSharing(SpdInterval spd, SpdLines lines, ConstraintList list, Func<string, string, TermSum> lendable)
    {
        this.spd = spd;
        this.lines = lines;
        this.list = list;
        settings = spd.One("RESERVESHARING");
        var northSends = list.Binary("HVDC sends south");
        foreach (var island in SpdInterval.Islands)
        {
            var link = LinkFrom(island, island == SpdInterval.North ? northSends : 1 - northSends);
            foreach (var reserveClass in Classes)
            {
                var name = $"{island} {reserveClass}";
                var forward = Forward(name, link, lendable(island, reserveClass));
                var relief = Reverse(name, link, lendable(SpdInterval.Other(island), reserveClass));
                AddZones(name, reserveClass, link, forward.Given, relief);
                received[(SpdInterval.Other(island), reserveClass)] = Received(SpdInterval.Other(island), reserveClass) + forward.Arrives;
                received[(island, reserveClass)] = Received(island, reserveClass) + relief;
            }
        }
    }

    /// <summary>Those that are shared.</summary>
    public IEnumerable<string> Classes => SpdInterval.Classes.Where(reserveClass => settings.Flag($"{reserveClass}RESERVESHARINGENABLED"));

    /// <summary>The modulation risk: MW of the link that frequency keeping may be using.</summary>
    private double MarginMw => Math.Max(settings.Number("MRCE"), settings.Number("MRECE"));

    private double ForwardBandMw => Math.Max(0, settings.Number("HVDCCONTROLBANDFORWARD") - MarginMw);

    private double ReverseBandMw => Math.Max(0, settings.Number("HVDCCONTROLBANDREVERSE") - MarginMw);

    public TermSum Received(string island, string reserveClass) => received.GetValueOrDefault((island, reserveClass), TermSum.Zero);

    private Link LinkFrom(string island, TermSum sends)
    {
        var poles = lines.Poles.FindAll(pole => pole.SendingIsland == island);
        var ratingMw = poles.Sum(pole => pole.Line.MaxMw[0]);
        var sent = TermSum.Total(poles.Select(pole => pole.Flow));
        list.AtMost($"{island} sends only as the sender", sent, ratingMw * sends);

        // The poles in parallel.
        var resistance = poles is [] ? 0 : settings.Number("LOSSSCALINGFACTOR") / poles.Sum(pole => 1 / pole.Link.Number("RESISTANCE"));
        var curve = lines.Curve(settings, CurveSegments, ratingMw, resistance);
        var link = new Link(sends, sent, curve, LimitMw(poles), TermSum.Zero);
        return Classes.Any() ? link with { Loss = Loss($"{island} sent", link, sent, inOrder: resistance > 0) } : link;
    }

    /// <summary>The poles' ratings, lowered by the branch constraints on one pole or on all that are not ramp limits.</summary>
    private double LimitMw(List<SpdLines.Pole> poles)
    {
        var each = poles.DistinctBy(pole => pole.Key).ToDictionary(pole => pole.Key, pole => pole.Line.MaxMw[0]);
        var named = spd["BRANCHCONSTRFACTORS"].Where(row => row.Number("FACTOR") == 1 && each.ContainsKey(row.BranchKey))
            .ToLookup(row => row["BRANCHCONSTRAINT"], row => row.BranchKey);
        var together = double.PositiveInfinity;
        foreach (var row in spd["BRANCHCONSTRAINT"].Where(row => row.Flag("UPPERLIMITVALID") && !row.FlagIfAny("HVDC_RAMP")))
        {
            var keys = named[row["BRANCHCONSTRAINT"]].Distinct().ToList();
            if (keys is [var key])
            {
                each[key] = Math.Min(each[key], row.Number("UPPERLIMIT"));
            }
            else if (keys.Count > 1)
            {
                together = Math.Min(together, row.Number("UPPERLIMIT"));
            }
        }

        return Math.Min(together, each.Values.Sum());
    }

    /// <summary>ℓ(flow). Where a larger loss would pay, binaries must make the segments fill in order.</summary>
    private TermSum Loss(string name, Link link, TermSum flow, bool inOrder = false)
    {
        var widths = link.Curve.Select((segment, k) => segment.EndMw - (k == 0 ? 0 : link.Curve[k - 1].EndMw)).ToArray();
        var parts = widths.Select((mw, k) => list.Variable($"{name} segment {k + 1}", mw)).ToArray();
        list.Equal($"{name} in segments", TermSum.Total(parts), flow);
        for (var k = 0; inOrder && k < parts.Length - 1; k++)
        {
            var full = list.Binary($"{name} fills segment {k + 1}");
            list.AtMost($"{name} segment {k + 1} full", widths[k] * full, parts[k]);
            list.AtMost($"{name} segment {k + 2} open", parts[k + 1], widths[k + 1] * full);
        }

        return TermSum.Total(parts.Select((part, k) => link.Curve[k].LossFactor * part));
    }

    private (TermSum Given, TermSum Arrives) Forward(string name, Link link, TermSum lendable)
    {
        var given = list.Variable($"{name} forward given", ForwardBandMw);
        var arrives = list.Variable($"{name} forward arrives");
        list.AtMost($"{name} forward within reserve", given, lendable);
        list.AtMost($"{name} forward within link limit", link.Sent + given, Math.Max(0, link.LimitMw - MarginMw));
        list.AtMost($"{name} forward only as the sender", arrives, ForwardBandMw * link.Sends);

        // arrives = x − ℓ(S + x) + ℓ(S)
        list.Equal($"{name} forward losses", arrives, given - Loss($"{name} forward", link, link.Sent + given) + link.Loss);
        return (given, arrives);
    }

    /// <returns>By how much the sender's export falls, which may take it through 0.</returns>
    private TermSum Reverse(string name, Link link, TermSum lendable)
    {
        var given = list.Variable($"{name} reverse given");
        var relief = list.Variable($"{name} reverse relief");
        list.AtMost($"{name} reverse within reserve", given, lendable);
        list.AtMost($"{name} reverse given within band", given, ReverseBandMw * link.Sends);
        list.AtMost($"{name} reverse relief within band", relief, ReverseBandMw * link.Sends);

        // y = z − ℓ(|S − y|) + ℓ(S)
        var stillSent = list.Variable($"{name} reverse still sent");
        var sentBack = list.Variable($"{name} reverse sent back");
        list.Equal($"{name} reverse flow", link.Sent - relief, stillSent - sentBack);
        var loss = Loss($"{name} reverse still sent", link, stillSent) + Loss($"{name} reverse sent back", link, sentBack);
        list.Equal($"{name} reverse losses", relief, given - loss + link.Loss);
        return relief;
    }

    /// <summary>
    /// The sender is in one of two zones. In the upper, what it still sends must keep a pole above its minimum. In the lower, the link can
    /// pass through 0 if it has round power, and otherwise shares nothing.
    /// </summary>
    private void AddZones(string name, string reserveClass, Link link, TermSum forward, TermSum relief)
    {
        var upper = list.Binary($"{name} upper zone");
        var lower = link.Sends - upper;
        var leastMw = settings.Number("RESERVESHARINGPOLEMIN") + MarginMw;
        list.AtMost($"{name} zone only as the sender", upper, link.Sends);
        if (settings.Flag("RPSTATUS") && !settings.Flag($"{reserveClass}ROUNDPOWERDISABLED"))
        {
            var transitionMw = settings.Number("BIPOLETOMONOPOLETRANSITION");
            list.AtMost($"{name} round power", link.Sent, (transitionMw * lower) + (link.Curve[^1].EndMw * upper));
            list.AtMost($"{name} pole minimum", (leastMw * upper) - (ReverseBandMw * lower), link.Sent - relief);
        }
        else
        {
            list.AtMost($"{name} no forward sharing", forward, ForwardBandMw * (1 - lower));
            list.AtMost($"{name} no reverse sharing", relief, ReverseBandMw * upper);
            list.AtMost($"{name} pole minimum", leastMw * upper, link.Sent - relief);
        }
    }

    /// <summary>The link as one island sees it.</summary>
    /// <param name="Sends">1 if that island is the sender, and otherwise 0.</param>
    /// <param name="Sent">S, its flow.</param>
    /// <param name="Loss">ℓ(S).</param>
    private sealed record Link(TermSum Sends, TermSum Sent, (double EndMw, double LossFactor)[] Curve, double LimitMw, TermSum Loss);
}
