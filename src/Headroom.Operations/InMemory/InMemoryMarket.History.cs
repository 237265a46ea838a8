using System.Collections;
using System.Reflection;
using System.Text.Json;

namespace Headroom.Operations;

/// <remarks>This part lets a market play for years: it forgets days that are done with, and can be saved and taken up again.</remarks>
public sealed partial class InMemoryMarket
{
    private static readonly JsonSerializerOptions SnapshotOptions = new(StoredJson.Options) { IncludeFields = true };

    /// <summary>Found by reflection, so that a record that is added later is saved too. The other two hold no state.</summary>
    private static readonly FieldInfo[] SavedFields =
    [
        .. typeof(InMemoryMarket).GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Where(field => field.FieldType != typeof(Timetable) && field.FieldType != typeof(SolverSetup)),
    ];

    private readonly Dictionary<string, int> forgottenEvents = [];

    private InMemoryMarket() => State = null!;

    /// <summary>The market as it was when <see cref="Snapshot"/> saved it, which this same build must have done.</summary>
    public static InMemoryMarket Restore(byte[] snapshot)
    {
        var market = new InMemoryMarket();
        var saved = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(snapshot, SnapshotOptions)!;
        foreach (var field in SavedFields)
        {
            var value = saved[field.Name].Deserialize(SavedAs(field), SnapshotOptions);
            if (field.GetValue(market) is IDictionary map)
            {
                foreach (var entry in (IEnumerable)value!)
                {
                    var pair = entry.GetType();
                    map.Add(pair.GetProperty("Key")!.GetValue(entry)!, pair.GetProperty("Value")!.GetValue(entry));
                }
            }
            else
            {
                field.SetValue(market, value);
            }
        }

        return market;
    }

    public byte[] Snapshot() => JsonSerializer.SerializeToUtf8Bytes(
        SavedFields.ToDictionary(
            field => field.Name, field => JsonSerializer.SerializeToElement(field.GetValue(this), SavedAs(field), SnapshotOptions)),
        SnapshotOptions);

    /// <summary>How many events a coordinator's feed has had, with those that it has forgotten.</summary>
    public int EventsSent(string coordinator) => Feed(coordinator).Count + forgottenEvents.GetValueOrDefault(coordinator);

    /// <summary>
    /// Drops the runs, awards, readings and trades of the days up to one that is billed, and keeps only the totals of its books. Such a
    /// day cannot be billed again.
    /// </summary>
    public void ForgetThrough(DateOnly date)
    {
        var end = Register.RulebookOn(date).Day(date).End;
        var advisers = results.Where(run => reports[run.Key].Run.Day > date).Select(run => run.Value.Advice?.Run.Id).ToHashSet();
        Keep(reports, (id, report) => report.Run.Day > date || advisers.Contains(id));
        Keep(sealedRuns, (id, _) => reports.ContainsKey(id));
        Keep(results, (id, _) => reports.ContainsKey(id));
        Keep(trades, (key, _) => key.Day > date);
        Keep(alerts, (_, alert) => alert.At >= end);
        Keep(sampledHours, (hour, _) => hour.Day > date);
        Keep(systemLoads, (day, _) => day > date);
        Keep(reactiveReadings, (key, _) => key.Day > date);
        meters.RemoveAll(reading => reading.End <= end);
        telemetry.RemoveAll(sample => TelemetryHistory.DaysOf(Register, sample).All(day => day <= date));
        foreach (var (coordinator, feed) in feeds)
        {
            var forgotten = feed.RemoveAll(message => message.Awards?.Run.Day <= date);
            forgottenEvents[coordinator] = forgottenEvents.GetValueOrDefault(coordinator) + forgotten;
        }

        ledger[date] = [.. ReadBooks(date).Select(posting => posting with { Lines = Totals(posting.Lines) })];
    }

    /// <summary>A dictionary is saved as its pairs, since its keys need not be text.</summary>
    private static Type SavedAs(FieldInfo field) => field.FieldType.IsAssignableTo(typeof(IDictionary))
        ? typeof(IEnumerable<>).MakeGenericType(typeof(KeyValuePair<,>).MakeGenericType(field.FieldType.GenericTypeArguments))
        : field.FieldType;

    /// <summary>Fills it afresh, since a dictionary puts new entries in the gaps of old ones and would lose their order.</summary>
    private static void Keep<TKey, TValue>(Dictionary<TKey, TValue> map, Func<TKey, TValue, bool> stays)
        where TKey : notnull
    {
        var kept = map.Where(entry => stays(entry.Key, entry.Value)).ToList();
        map.Clear();
        kept.ForEach(entry => map.Add(entry.Key, entry.Value));
    }

    /// <summary>Plain lines are kept apart from the others, since a month's close takes each day's demand from their quantities.</summary>
    private static List<LedgerLine> Totals(IEnumerable<LedgerLine> lines) =>
    [
        .. lines.GroupBy(line => (line.Party, line.Charge, line.Stage, IsPlain: line.Detail == "")).Select(same => same.First() with
        {
            End = same.Max(line => line.End),
            Subject = "",
            Product = "",
            Quantity = same.Sum(line => line.Quantity),
            Price = 0,
            Amount = same.Sum(line => line.Amount),
        }),
    ];
}
