using Parquet;
using Parquet.Schema;

namespace Headroom.Simulation;

/// <summary>Rows in and out of a Parquet file.</summary>
internal static class ParquetTable
{
    /// <param name="parts">Each becomes a row group.</param>
    public static Task WriteAsync(string file, IReadOnlyList<TableColumn> columns, IAsyncEnumerable<List<object?[]>> parts) =>
        BacktestFolder.ReplaceAsync(file, async stream =>
        {
            var schema = new ParquetSchema(columns.Select(column => column.Field()));
            await using var writer = await ParquetWriter.CreateAsync(schema, stream, Options());
            await foreach (var rows in parts.Where(rows => rows.Count > 0))
            {
                using var group = writer.CreateRowGroup();
                foreach (var (index, column) in columns.Index())
                {
                    await column.WriteAsync(group, schema.DataFields[index], rows.Select(row => row[index]));
                }
            }
        });

    public static async Task<List<object?[]>> ReadAsync(string file, IReadOnlyList<TableColumn> columns, CancellationToken stop)
    {
        await using var reader = await ParquetReader.CreateAsync(file, Options(), stop);
        var rows = new List<object?[]>();
        for (var part = 0; part < reader.RowGroupCount; part++)
        {
            using var group = reader.OpenRowGroupReader(part);
            var cells = new object?[columns.Count][];
            foreach (var (index, column) in columns.Index())
            {
                cells[index] = await column.ReadAsync(group, reader.Schema.DataFields[index], stop);
            }

            rows.AddRange(Enumerable.Range(0, (int)group.RowCount).Select(row => Array.ConvertAll(cells, column => column[row])));
        }

        return rows;
    }

    private static ParquetOptions Options() => new() { CompressionMethod = CompressionMethod.Zstd, UseDateOnlyTypeForDates = true };
}
