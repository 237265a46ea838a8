namespace Headroom.Grains;

/// <summary>One reserve region: the requirements that staff have entered for it, and what was last procured against them.</summary>
[Alias("region-grain")]
public interface IRegionGrain : IGrainWithStringKey
{
    /// <summary>Keeps what belongs to this region. An entry replaces those with the same id whose time lies within its own.</summary>
    [Alias("enter")]
    Task EnterAsync(Timed<RequirementSet> entries);

    [Alias("remove")]
    Task RemoveAsync(string id);

    [Alias("get")]
    Task<RegionState> GetAsync();

    /// <summary>Takes the place of the last run of the same timeframe.</summary>
    [Alias("record")]
    Task RecordAsync(Procurement procurement, DateTimeOffset forgetBefore);
}
