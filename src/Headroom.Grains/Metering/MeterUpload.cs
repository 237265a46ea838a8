using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Formats;

namespace Headroom.Grains;

/// <summary>Takes meter data as a CSV or xlsx file: all of it, or with the number of each bad row none of it.</summary>
public sealed partial class MeterUpload(IGrainFactory grains, MeterBook meters)
{
    /// <returns>The receipt, and how many readings the file held.</returns>
    public async Task<(Receipt Receipt, int Readings)> SubmitAsync(
        Participant who, string requestId, Stream file, bool byStaff, CancellationToken cancellation)
    {
        var rows = MeterTable.Read(file, (await grains.Market(who.Market).GetRegisterAsync()).Rulebooks[0].TimeZone, cancellation);
        try
        {
            return (await meters.SubmitAsync(who, requestId, [.. rows.Select(row => row.Reading)], byStaff), rows.Count);
        }
        catch (InputException error)
        {
            string InFile(Match field) =>
                $"row {rows[int.Parse(field.Groups[1].Value, CultureInfo.InvariantCulture)].Row}, {field.Groups[2]}";
            throw new InputException(
                [.. error.Problems.Select(problem => problem with { Field = ReadingField().Replace(problem.Field, InFile) })]);
        }
    }

    [GeneratedRegex(@"^readings\[(\d+)\]\.([a-z]+)\w*$")]
    private static partial Regex ReadingField();
}
