using System.ComponentModel;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

public sealed record TenderRequest(string Id, Tender Tender, string? Reason = null);

public sealed record ContractRequest(Contract Contract, string? Reason = null);

public sealed record ContractEndRequest([property: Description("The day before its first voids it.")] DateOnly LastDay, string Reason);

public sealed record ContractTestRequest(string Id, ContractTest Test, string? Reason = null);

public sealed record ReserveCheckRequest(string Id, ReserveCheck Check, string Reason);

public sealed record MembersRequest(IReadOnlyList<AggregationMember> Members, string? Reason = null);

public sealed record AggregationTestRequest(AggregationTest Test, string? Reason = null);
