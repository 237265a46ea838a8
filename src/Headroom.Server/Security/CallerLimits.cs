using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>
/// Bounds each caller's rate and open calls on this silo. Nothing queues. A coordinator is one caller however many keys it has, a member of
/// staff is known by name, and a caller without a valid key by its address.
/// </summary>
public sealed class CallerLimits(ServerOptions options)
{
    /// <summary>Staff's scripts set a market up in bursts.</summary>
    private const int StaffSavedSeconds = 10;

    /// <summary>Addresses are hashed onto this many allowances, so that no number of them takes more memory.</summary>
    private const int AddressGroups = 4096;

    /// <summary>One IPv6 host commonly has a whole /64.</summary>
    private const int NetworkBytes = 8;

    private readonly LimitOptions limits = options.Limits;
    private readonly ConcurrentDictionary<(bool IsStaff, string? Market, string Name), Account> accounts = new();
    private readonly ConcurrentDictionary<int, Allowance> addresses = new();

    /// <returns>The call's place among the open ones, to dispose of when it ends.</returns>
    internal IDisposable Admit(Caller caller) =>
        accounts.GetOrAdd((caller.Role != Role.Participant, caller.Market, caller.Coordinator ?? caller.Name), NewAccount, limits).Open();

    /// <summary>What is left to an address for calls without a valid key. Those with one never draw on it.</summary>
    internal Allowance ForAddress(IPAddress? address)
    {
        var hash = default(HashCode);
        hash.AddBytes(address switch
        {
            null => [],
            { AddressFamily: AddressFamily.InterNetworkV6, IsIPv4MappedToIPv6: false } => address.GetAddressBytes()[..NetworkBytes],
            _ => address.MapToIPv4().GetAddressBytes(),
        });
        return addresses.GetOrAdd(hash.ToHashCode() & (AddressGroups - 1), _ => new Allowance(limits.KeylessCallsPerSecond));
    }

    private static Account NewAccount((bool IsStaff, string?, string) caller, LimitOptions limits) => caller.IsStaff
        ? new Account("A member of staff", limits.StaffCallsPerSecond, StaffSavedSeconds, limits.StaffOpenCalls)
        : new Account("A coordinator", limits.CallsPerSecond, savedSeconds: 1, limits.OpenCalls);

    /// <summary>Each <see cref="Open"/> is matched by one <see cref="Dispose"/>.</summary>
    private sealed class Account(string who, int perSecond, int savedSeconds, int mostOpen) : IDisposable
    {
        private readonly Allowance calls = new(perSecond, savedSeconds);
        private int open;

        public Account Open()
        {
            if (!calls.TrySpend())
            {
                throw new RefusalException(Refusal.Limit, $"{who} may make {perSecond} calls a second. Slow down, or send batches.");
            }

            if (Interlocked.Increment(ref open) > mostOpen)
            {
                Dispose();
                throw new RefusalException(Refusal.Limit, $"{who} may have {mostOpen} calls and streams open at once.");
            }

            return this;
        }

        public void Dispose() => Interlocked.Decrement(ref open);
    }
}
