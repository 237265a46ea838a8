namespace Headroom.Operations;

/// <param name="At">When it was recorded. Of two tests on one day, the one recorded later stands.</param>
public sealed record RecordedTest(string Id, DateTimeOffset At, ContractTest Test);

/// <param name="TestsLacking">Those that stop its payment today.</param>
public sealed record ContractStanding(Contract Contract, IReadOnlyList<ContractTestKind> TestsLacking);
