namespace Headroom.Grains;

/// <summary>What the host knows of who can still reach a market.</summary>
public interface ICoordinatorAccess
{
    /// <summary>The coordinators that have had a way in, and have none now.</summary>
    Task<IReadOnlyList<string>> LockedOutAsync(string marketId);
}
