using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>Issues, checks, rotates and revokes API keys.</summary>
public sealed class ApiKeys(KeyStore store, ServerOptions options)
{
    public const string Prefix = "hrk_";

    /// <summary>Who the log names for a key that the server's own process asked for.</summary>
    public const string LocalIssuer = "server";

    /// <summary>How long another silo may go on accepting a revoked key. An embedded store has no other silo.</summary>
    private readonly TimeSpan trustFor = options.Cluster is null ? TimeSpan.MaxValue : TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, (StoredKey Key, long ReadAt)> seen = new();
    private readonly SharedRead<IReadOnlySet<string>> hashes = new(() => store.ListHashesAsync());
    private long lastChange;

    public static Caller Holder(StoredKey key) => new(key.Name, Enum.Parse<Role>(key.Role), key.Market, key.Coordinator);

    public async ValueTask<Caller?> FindAsync(string secret)
    {
        var hash = Hash(secret);
        if (!seen.TryGetValue(hash, out var entry) || entry.ReadAt <= Volatile.Read(ref lastChange)
            || Stopwatch.GetElapsedTime(entry.ReadAt) > trustFor)
        {
            var readAt = Stopwatch.GetTimestamp();
            if (await store.FindByHashAsync(hash) is not { } key)
            {
                return null;
            }

            seen[hash] = entry = (key, readAt);
        }

        return entry.Key.Expires <= DateTimeOffset.UtcNow ? null : Holder(entry.Key);
    }

    /// <summary>As of a second ago at most. However many ask, they share one query.</summary>
    public async ValueTask<bool> WasIssuedAsync(string secret) => (await hashes.GetAsync(TimeSpan.FromSeconds(1))).Contains(Hash(secret));

    public async Task<IssuedKey> IssueAsync(Caller holder, DateTimeOffset? expires, string issuer)
    {
        var (key, issued) = Create(holder, expires);
        await store.AddAsync(key, Act(issuer, "issue-key", key));
        return issued;
    }

    public async Task<string?> IssueFirstAsync()
    {
        var (key, issued) = Create(new Caller("admin", Role.Operator), expires: null);
        return await store.AddFirstAsync(key, Act(LocalIssuer, "issue-key", key)) ? issued.Secret : null;
    }

    /// <summary>
    /// Issues a key with the same rights and the same end date. The old one works for <paramref name="grace"/> more, at most.
    /// </summary>
    public async Task<IssuedKey> RotateAsync(StoredKey key, TimeSpan grace, string issuer)
    {
        var now = DateTimeOffset.UtcNow;
        if (key.Expires <= now)
        {
            throw new RefusalException(Refusal.WrongState, $"Key {key.Id} has ended. Issue a new one.");
        }

        var (successor, issued) = Create(Holder(key), key.Expires);
        await EndAsync(key, now + grace, successor, Act(issuer, "rotate-key", key, $", replaced by {successor.Id}"));
        return issued;
    }

    public Task RevokeAsync(StoredKey key, string issuer) =>
        key.Expires <= DateTimeOffset.UtcNow
            ? Task.CompletedTask
            : EndAsync(key, DateTimeOffset.UtcNow, null, Act(issuer, "revoke-key", key));

    private static (StoredKey Stored, IssuedKey Issued) Create(Caller holder, DateTimeOffset? expires)
    {
        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        var secret = $"{Prefix}{id}_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        var key = new StoredKey(
            id, Hash(secret), holder.Name, holder.Role.ToString(), holder.Market, holder.Coordinator, DateTimeOffset.UtcNow, expires);
        return (key, new IssuedKey(id, secret));
    }

    // A secret is 256 random bits, so it needs neither salt nor a slow hash.
    private static string Hash(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static StaffAction Act(string who, string action, StoredKey key, string more = "") =>
        new(Guid.NewGuid().ToString("N"), DateTimeOffset.UtcNow, who, action, $"{key.Role} key {key.Id} of {key.Name}{more}");

    private async Task EndAsync(StoredKey key, DateTimeOffset at, StoredKey? successor, StaffAction action)
    {
        try
        {
            if (!await store.EndAsync(key, key.Expires < at ? key.Expires.Value : at, successor, action))
            {
                throw new RefusalException(Refusal.Conflict, $"Key {key.Id} was changed by someone else meanwhile. Try again.");
            }
        }
        finally
        {
            // Even a write that failed may have landed.
            Volatile.Write(ref lastChange, Stopwatch.GetTimestamp());
        }
    }
}
