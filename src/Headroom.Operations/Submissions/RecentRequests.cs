using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Headroom.Operations;

/// <summary>
/// The last requests that a book accepted, oldest first, packed because they go into every write of it. Each takes 32 bytes: 12 of its
/// id's SHA-256, the 12 of its fingerprint, and the UTC ticks of its receipt, little-endian. Each is one revision after the one before.
/// </summary>
internal static class RecentRequests
{
    private const int Remembered = 32, Digest = 12, Size = (2 * Digest) + sizeof(long);

    public static byte[] With(byte[] recent, ClientRequest request, DateTimeOffset at)
    {
        Span<byte> entry = stackalloc byte[Size];
        Identify(request, entry);
        BinaryPrimitives.WriteInt64LittleEndian(entry[(2 * Digest)..], at.UtcTicks);
        return [.. recent.AsSpan(Math.Max(0, recent.Length - ((Remembered - 1) * Size))), .. entry];
    }

    /// <param name="revision">That of the last request.</param>
    /// <returns>The receipt that a request has already been given, or null if it is new.</returns>
    public static Receipt? Find(byte[] recent, ClientRequest request, long revision)
    {
        Span<byte> wanted = stackalloc byte[Size];
        Identify(request, wanted);
        for (var start = recent.Length - Size; start >= 0; start -= Size, revision--)
        {
            var entry = recent.AsSpan(start, Size);
            if (entry.StartsWith(wanted[..Digest]))
            {
                return entry.StartsWith(wanted[..(2 * Digest)])
                    ? new Receipt(revision, new(BinaryPrimitives.ReadInt64LittleEndian(entry[(2 * Digest)..]), TimeSpan.Zero))
                    : throw request.Reused();
            }
        }

        return null;
    }

    private static void Identify(ClientRequest request, Span<byte> entry)
    {
        SHA256.HashData(Encoding.UTF8.GetBytes(request.Id), entry);
        Convert.FromHexString(request.Fingerprint, entry[Digest..], out _, out _);
    }
}
