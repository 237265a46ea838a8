using System.Text.Json;

namespace Headroom.Operations;

/// <summary>Finds the submissions that make a run fail, so that it can clear without them.</summary>
internal static class FaultIsolation
{
    /// <summary>With more at fault than this the cause is likelier to be the market's own, and the run is left to staff.</summary>
    private const int MostAtFault = 20;

    /// <summary>
    /// Takes the submissions back into an empty case, half of them at a time, and halves again whatever fails. Where two fail only
    /// together the later is blamed, so those come last that the findings name, and then those with the most extreme figures.
    /// </summary>
    /// <returns>Null if the case fails with no submission at all, or with too many.</returns>
    public static List<SubmissionId>? Find(SealedRun run, IReadOnlyList<string> findings, Func<SealedRun, bool> clears)
    {
        var suspects = Suspects(run).OrderBy(one => findings.Any(finding => Names(finding, one.Id.Id))).ThenBy(one => one.Spread)
            .Select(one => one.Id).ToArray();
        var leftOut = suspects.ToHashSet();
        var atFault = new List<SubmissionId>();
        void TakeBack(SubmissionId[] group, bool knownToFail)
        {
            if (atFault.Count > MostAtFault)
            {
                return;
            }

            if (!knownToFail && clears(run.Without(leftOut.Except(group))))
            {
                leftOut.ExceptWith(group);
            }
            else if (group.Length == 1)
            {
                atFault.Add(group[0]);
            }
            else
            {
                TakeBack(group[..(group.Length / 2)], knownToFail: false);
                TakeBack(group[(group.Length / 2)..], knownToFail: false);
            }
        }

        if (suspects.Length == 0 || !clears(run.Without(leftOut)))
        {
            return null;
        }

        TakeBack(suspects, knownToFail: true);
        return atFault.Count is > 0 and <= MostAtFault ? atFault : null;
    }

    /// <summary>A load that real time takes from the operator's forecast is no one's submission.</summary>
    private static IEnumerable<(SubmissionId Id, double Spread)> Suspects(SealedRun run)
    {
        var scheduled = !run.Run.ServesForecast() || run.Notes.Any(note => note.Kind == AlertKinds.NoForecast);
        var loads = run.Case.Loads.Where(load => scheduled && load.Mw != 0);
        return loads.Select(load => (new SubmissionId(load.Id, IsLoad: true), Spread(load)))
            .Concat(run.Case.Resources.Select(resource => (new SubmissionId(resource.Id), Spread(resource))));
    }

    private static bool Names(string finding, string id) => finding.Split(' ', '\'', '[', ']', ',', ':').Contains(id);

    /// <summary>By how many orders of magnitude its most extreme figure lies from 1.</summary>
    private static double Spread<T>(T submission)
    {
        var reader = new Utf8JsonReader(StoredJson.Write(submission));
        var spread = 0.0;
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.Number && reader.GetDouble() is not 0 and var figure)
            {
                spread = Math.Max(spread, Math.Abs(Math.Log10(Math.Abs(figure))));
            }
        }

        return spread;
    }
}
