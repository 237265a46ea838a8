namespace Headroom.Formats;

/// <summary>What a unit of RTS-GMLC burns.</summary>
/// <param name="Co2">MW and tonnes an hour at each point of its heat curve. Empty for a unit that emits none.</param>
internal sealed record RtsFuel(string Unit, string Fuel, IReadOnlyList<(double Mw, double Tonnes)> Co2)
{
    private const double TonnesPerPound = 0.00045359237;

    public static RtsFuel Of(TableRow row)
    {
        var tonnesPerMmbtu = (row.OptionalNumber("Emissions CO2 Lbs/MMBTU") ?? 0) * TonnesPerPound;
        var points = tonnesPerMmbtu == 0 ? [] : RtsUnits.Curve(row, heatRate => row.Number(heatRate) / 1000 * tonnesPerMmbtu);
        return new(row.Text("GEN UID"), row.OptionalText("Fuel") ?? row.Text("Category"), points);
    }
}
