using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The one place where a user's file becomes text, whatever its compression and encoding.</summary>
internal static class SavedText
{
    /// <summary>Its header and trailer (RFC 1952).</summary>
    private const int EmptyGzipBytes = 18;

    /// <summary>Opens a file for <paramref name="read"/>, and puts its path in front of every problem.</summary>
    public static T Open<T>(string path, Func<Stream, T> read) => Naming(path, () =>
    {
        using var stream = Directory.Exists(path) ? throw new InputException("", "is a folder, not a file.") : File.OpenRead(path);
        return read(stream);
    });

    public static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return path.Length == 0 ? throw new FileNotFoundException() : read();
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(problem =>
                problem with { Field = problem.Field.Length == 0 ? path : $"{path}: {problem.Field}" })]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var missing = error is FileNotFoundException or DirectoryNotFoundException;
            throw new InputException(path, missing ? "no such file or folder." : $"cannot be read. {error.Message}");
        }
    }

    /// <summary>The text of a stream as UTF-8, without a byte-order mark.</summary>
    public static ReadOnlyMemory<byte> Read(Stream stream) => Decode(Bytes(stream));

    /// <summary>The content of a stream, with any gzip undone.</summary>
    public static ArraySegment<byte> Bytes(Stream stream, int limit = FileLimits.Bytes)
    {
        var known = stream.CanSeek ? stream.Length - stream.Position : 0;
        var bytes = known > limit ? throw TooLarge(limit) : Collect(stream, (int)known, limit);
        if (!bytes.AsSpan().StartsWith<byte>([0x1f, 0x8b]))
        {
            return bytes;
        }

        try
        {
            // Measured first and thrown away, so that a small file that expands without end costs no memory.
            GZipStream Unpack() => new(new MemoryStream(bytes.Array!, 0, bytes.Count), CompressionMode.Decompress);
            using GZipStream measured = Unpack(), kept = Unpack();
            var length = Copy(measured, Stream.Null, limit);

            // GZipStream takes a file that was cut short for a whole one. A whole one ends with the length of its last part.
            return bytes.Count >= EmptyGzipBytes && BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..]) <= length
                ? Collect(kept, length, limit)
                : throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            throw new InputException("", "the gzip data is damaged or cut short.");
        }
    }

    /// <summary>Copies a stream and returns its length, which must be within the limit.</summary>
    public static int Copy(Stream source, Stream target, int limit)
    {
        var buffer = new byte[1 << 16];
        var total = 0;
        for (int count; (count = source.Read(buffer)) > 0;)
        {
            total += count;
            target.Write(buffer, 0, total > limit ? throw TooLarge(limit) : count);
        }

        return total;
    }

    public static ReadOnlyMemory<byte> Decode(ArraySegment<byte> bytes)
    {
        var (encoding, mark) = Detect(bytes);
        ReadOnlyMemory<byte> text = encoding is null
            ? bytes[mark..]
            : Encoding.Convert(encoding, Encoding.UTF8, bytes.Array!, bytes.Offset + mark, bytes.Count - mark);

        // Some tools add a second mark, or end a file with DOS's end-of-file character or with padding.
        text = (text.Span.StartsWith("\uFEFF"u8) ? text[3..] : text).TrimEnd("\0\u001a"u8);
        return text.Span.Trim(" \t\r\n"u8).IsEmpty ? throw new InputException("", "the file is empty.") : text;
    }

    /// <summary>A warning if text that is not Unicode does not look like Windows-1252 either, which is what it is read as.</summary>
    public static string? Doubt(ReadOnlySpan<byte> bytes)
    {
        if (Detect(bytes).Encoding is not { CodePage: 1252 })
        {
            return null;
        }

        var run = 0;
        for (var at = 0; at < bytes.Length; at++)
        {
            // Western text has no long runs of accented letters, and seldom forms a UTF-8 sequence by chance.
            run = bytes[at] < 0x80 ? 0 : run + 1;
            if (run > 3 || (run > 0 && Rune.DecodeFromUtf8(bytes[at..], out _, out _) == OperationStatus.Done))
            {
                return "The file is not UTF-8, so it was read as Windows-1252. "
                    + $"If line {bytes[..at].Count((byte)'\n') + 1} reads wrongly, save it as UTF-8.";
            }
        }

        return null;
    }

    /// <returns>The encoding, which is null for UTF-8, and the length of its byte-order mark.</returns>
    public static (Encoding? Encoding, int Mark) Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xff, 0xfe, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xfe, 0xff, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
        [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (Utf8.IsValid(bytes) ? null : CodePagesEncodingProvider.Instance.GetEncoding(1252), bytes.StartsWith("\uFEFF"u8) ? 3 : 0),
    };

    private static ArraySegment<byte> Collect(Stream stream, int capacity, int limit)
    {
        using var memory = new MemoryStream(capacity);
        var length = Copy(stream, memory, limit);
        return new ArraySegment<byte>(memory.GetBuffer(), 0, length);
    }

    private static InputException TooLarge(int limit) =>
        new("", $"the file is too large: the limit is {limit >> 20} MiB, after any compression is undone.");
}
