using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

public sealed record RegulationSamplesRequest(IReadOnlyList<RegulationSample> Samples);

/// <param name="Hour">Its start.</param>
public sealed record RegulationScoreRequest(string Resource, DateTimeOffset Hour, double Score, string Reason);

public sealed record ReactiveReadingsRequest(IReadOnlyList<ReactiveReading> Readings, string? Reason = null);
