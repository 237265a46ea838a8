using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A RAW file's DC lines. Each becomes a DC line of the case, and two injections at its schedule in the AC power flow.</summary>
internal sealed class RawDcLines(RawNetwork network)
{
    /// <summary>Losses are a few per cent of the flow, so each round gains about two digits.</summary>
    private const int LossRounds = 10;

    /// <summary>Line-commutated. MDC says whether SETVL is MW (1; at the inverter if negative) or amperes (2).</summary>
    public void TwoTerminal(RawRecord line)
    {
        var rectifier = network.File.Continuation(line);
        var inverter = network.File.Continuation(line);
        var from = network.Bus(rectifier, 1);
        var to = network.Bus(inverter, 1);
        var id = network.Unique($"dc-{line.Text(1)}", line);
        var mode = line.Whole(2, "MDC", 0, least: 0, most: 2);
        if (!network.InService(id, mode != 0, from, to))
        {
            return;
        }

        // V at the inverter = VSCHD − RCOMP·I;  V at the rectifier = that + RDC·I
        var setting = line.Number(4, "SETVL", fallback: null);
        double InverterKv(double ka) => line.Positive(5, "VSCHD", fallback: null) - (line.Number(7, "RCOMP") * ka);
        double RectifierKv(double ka) => InverterKv(ka) + (line.Number(3, "RDC") * ka);
        var currentKa = 0.0;
        for (var round = 0; round < LossRounds; round++)
        {
            currentKa = Math.Abs(setting) / (mode == 2 ? 1_000 : setting > 0 ? RectifierKv(currentKa) : InverterKv(currentKa));
        }

        var sentMw = RectifierKv(currentKa) * currentKa;
        var deliveredMw = InverterKv(currentKa) * currentKa;
        network.Generators.Add(new() { Bus = from.Id, Mw = -sentMw, Mvar = -DrawnMvar(rectifier, RectifierKv(currentKa), currentKa) });
        network.Generators.Add(new() { Bus = to.Id, Mw = deliveredMw, Mvar = -DrawnMvar(inverter, InverterKv(currentKa), currentKa) });
        network.DcLines.Add(new DcLine
        {
            Id = id,
            From = from.Id,
            To = to.Id,
            MinMw = 0,
            MaxMw = sentMw,
            LossFactor = sentMw > 0 ? 1 - (deliveredMw / sentMw) : 0,
        });
        network.Warnings.Add(
            "Two-terminal DC lines are cleared up to their schedule, and their converters' Mvar are estimated at the least firing angle",
            id);
    }

    /// <summary>
    /// Voltage-source. One converter (TYPE 2) sets the MW that it feeds into its bus, and the other (TYPE 1) the DC voltage.
    /// </summary>
    public void VoltageSource(RawRecord line)
    {
        RawRecord[] converters = [network.File.Continuation(line), network.File.Continuation(line)];
        var buses = Array.ConvertAll(converters, converter => network.Bus(converter, 1));
        var types = Array.ConvertAll(converters, converter => converter.Whole(2, "TYPE", fallback: null, least: 0, most: 2));
        var id = network.Unique($"dc-{line.Text(1)}", line);
        if (!network.InService(id, line.Status(2) && !types.Contains(0), buses))
        {
            return;
        }

        if (types[0] == types[1])
        {
            throw line.Refuse($"one converter of {id} must set the DC voltage, and the other the power.");
        }

        var setsPower = Array.IndexOf(types, 2);
        var fedMw = converters[setsPower].Number(4, "DCSET", fallback: null);
        var kv = converters[1 - setsPower].Positive(4, "DCSET", fallback: null);
        var ohms = line.Number(3, "RDC");
        var currentKa = 0.0;
        for (var round = 0; round < LossRounds; round++)
        {
            currentKa = (fedMw + ConverterLossMw(converters[setsPower], currentKa)) / (kv - (ohms * currentKa));
        }

        var otherMw = -(kv * currentKa) - ConverterLossMw(converters[1 - setsPower], currentKa);
        network.Generators.Add(Converter(converters[setsPower], buses[setsPower], fedMw));
        network.Generators.Add(Converter(converters[1 - setsPower], buses[1 - setsPower], otherMw));
        var ratings = converters.Select(converter => converter.Number(9, "SMAX")).Where(mva => mva > 0);
        var sentMw = -Math.Min(fedMw, otherMw);
        network.DcLines.Add(new DcLine
        {
            Id = id,
            From = buses[fedMw < 0 ? setsPower : 1 - setsPower].Id,
            To = buses[fedMw < 0 ? 1 - setsPower : setsPower].Id,
            MaxMw = ratings.DefaultIfEmpty(sentMw).Min(),
            FixedLossMw = Math.Max(0, -fedMw - otherMw),
        });
        network.Warnings.Add(
            "Voltage-source DC lines are cleared with the losses of their schedule, and their converters regulate only their own buses",
            id);
    }

    /// <summary>Q = P·tan φ, where cos φ = V ÷ V₀ and V = V₀·cos α − (3 ÷ π)·bridges·X·I.</summary>
    private static double DrawnMvar(RawRecord converter, double kv, double currentKa)
    {
        var commutationKv = 3 / Math.PI * converter.Number(2, "NB", 1) * converter.Number(6, "XC") * currentKa;
        var idealKv = (kv + commutationKv) / Math.Cos(double.DegreesToRadians(converter.Number(4, "ANMN")));
        return currentKa * Math.Sqrt(Math.Max(0, (idealKv * idealKv) - (kv * kv)));
    }

    /// <summary>ALOSS and MINLOSS are in kW, and BLOSS in kW for each ampere.</summary>
    private static double ConverterLossMw(RawRecord converter, double currentKa) => Math.Max(
        converter.Number(8, "MINLOSS") / 1_000,
        (converter.Number(6, "ALOSS") / 1_000) + (converter.Number(7, "BLOSS") * Math.Abs(currentKa)));

    /// <summary>MODE says whether ACSET is a voltage (1) or a power factor (2).</summary>
    private static AcGenerator Converter(RawRecord converter, RawBus bus, double mw)
    {
        var setting = converter.Number(5, "ACSET", 1);
        var injection = new AcGenerator { Bus = bus.Id, Mw = mw };
        if (converter.Whole(3, "MODE", 1, least: 1, most: 2) == 1)
        {
            return injection with
            {
                VoltagePu = setting,
                MaxMvar = converter.Number(12, "MAXQ", 9_999),
                MinMvar = converter.Number(13, "MINQ", -9_999),
            };
        }

        return Math.Abs(setting) is > 0 and <= 1
            ? injection with { Mvar = mw * Math.Sqrt(1 - (setting * setting)) / setting }
            : throw converter.Refuse($"ACSET (field 5) is {setting}, which is no power factor.");
    }
}
