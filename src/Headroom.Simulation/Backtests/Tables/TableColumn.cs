using Parquet;
using Parquet.Schema;

namespace Headroom.Simulation;

/// <summary>A typed column of a tidy table. Any cell may be null.</summary>
internal abstract class TableColumn(string name)
{
    public string Name => name;

    public static TableColumn Text(string name) => new TextColumn(name);

    public static TableColumn Number(string name) => new ValueColumn<double>(name, () => new DataField<double?>(name));

    public static TableColumn Flag(string name) => new ValueColumn<bool>(name, () => new DataField<bool?>(name));

    /// <summary>Dollars, exactly.</summary>
    public static TableColumn Money(string name) =>
        new ValueColumn<decimal>(name, () => new DecimalDataField(name, 18, 2, isNullable: true));

    public static TableColumn Instant(string name) => new ValueColumn<DateTime>(
        name,
        () => new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis, isNullable: true));

    public static TableColumn Date(string name) => new ValueColumn<DateOnly>(name, () => new DataField<DateOnly?>(name));

    /// <summary>A new one each time, since a field belongs to one schema.</summary>
    public abstract DataField Field();

    public abstract Task WriteAsync(ParquetRowGroupWriter group, DataField field, IEnumerable<object?> cells);

    public abstract Task<object?[]> ReadAsync(ParquetRowGroupReader group, DataField field, CancellationToken stop);

    private sealed class TextColumn(string name) : TableColumn(name)
    {
        public override DataField Field() => new DataField<string>(Name, nullable: true);

        public override Task WriteAsync(ParquetRowGroupWriter group, DataField field, IEnumerable<object?> cells) =>
            group.WriteAsync(field, cells.Cast<string?>().ToList());

        public override async Task<object?[]> ReadAsync(ParquetRowGroupReader group, DataField field, CancellationToken stop)
        {
            var cells = new string?[group.RowCount];
            await group.ReadAsync(field, cells.AsMemory(), cancellationToken: stop);
            return [.. cells];
        }
    }

    private sealed class ValueColumn<T>(string name, Func<DataField> create) : TableColumn(name)
        where T : struct
    {
        public override DataField Field() => create();

        public override Task WriteAsync(ParquetRowGroupWriter group, DataField field, IEnumerable<object?> cells) =>
            group.WriteAsync(field, new ReadOnlyMemory<T?>([.. cells.Cast<T?>()]));

        public override async Task<object?[]> ReadAsync(ParquetRowGroupReader group, DataField field, CancellationToken stop)
        {
            var cells = new T?[group.RowCount];
            await group.ReadAsync(field, cells.AsMemory(), cancellationToken: stop);
            return [.. cells];
        }
    }
}
