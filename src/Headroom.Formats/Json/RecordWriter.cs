using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Writes records as JSON, without their nulls.</summary>
internal sealed class RecordWriter
{
    private readonly Utf8JsonWriter json;
    private readonly bool omitDefaults;

    private RecordWriter(Utf8JsonWriter json, bool omitDefaults) => (this.json, this.omitDefaults) = (json, omitDefaults);

    /// <param name="value">A record, list or dictionary of numbers, text, flags, enums, series and others of its kind.</param>
    public static void Write(object value, Stream stream, bool omitDefaults = false, bool indented = true)
    {
        // The output is a file and never part of a page, so letters outside ASCII stay readable.
        var options = new JsonWriterOptions { Indented = indented, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            new RecordWriter(json, omitDefaults).Value(value);
        }

        stream.WriteByte((byte)'\n');
    }

    public static string Write(object value, bool omitDefaults = false)
    {
        using var stream = new MemoryStream();
        Write(value, stream, omitDefaults);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    private static bool Same(object value, object? other) =>
        value is IEnumerable items and not string && other is IEnumerable others
            ? items.Cast<object>().SequenceEqual(others.Cast<object>())
            : value.Equals(other);

    private void Value(object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case double number:
                json.WriteNumberValue(number == 0 ? 0 : number);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int whole:
                json.WriteNumberValue(whole);
                break;
            case long count:
                json.WriteNumberValue(count);
                break;
            case DateTimeOffset instant:
                json.WriteStringValue(instant);
                break;
            case decimal money:
                json.WriteNumberValue(money);
                break;
            case Enum member:
                json.WriteStringValue(EnumNames.Of(member));
                break;
            case Series series:
                json.WriteRawValue(series.ToString());
                break;
            case IDictionary map:
                Map(map);
                break;
            case IEnumerable items:
                List(items);
                break;
            default:
                Record(value);
                break;
        }
    }

    private void Map(IDictionary map)
    {
        json.WriteStartObject();
        foreach (DictionaryEntry entry in map)
        {
            json.WritePropertyName((string)entry.Key);
            Value(entry.Value);
        }

        json.WriteEndObject();
    }

    private void List(IEnumerable items)
    {
        json.WriteStartArray();
        foreach (var item in items)
        {
            Value(item);
        }

        json.WriteEndArray();
    }

    private void Record(object record)
    {
        var shape = RecordShape.Of(record.GetType());
        var values = shape.ValuesOf(record);
        json.WriteStartObject();
        for (var i = 0; i < values.Length; i++)
        {
            var field = shape.Fields[i];
            var always = !omitDefaults || field.Required || field.Name == "format";
            if (values[i] is { } value && (always || !Same(value, shape.Defaults[i])))
            {
                json.WritePropertyName(field.Name);
                Value(value);
            }
        }

        json.WriteEndObject();
        if (json.BytesPending > 1 << 16)
        {
            json.Flush();
        }
    }
}
