namespace Headroom.Clearing;

/// <summary>
/// One family of a resource's constraints. It is added only to the units that it says it applies to, so what it says is always true, and
/// a fast path can ask.
/// </summary>
internal sealed record ConstraintFamily(Func<Unit, bool> AppliesTo, Action<UnitVariables> Add);
