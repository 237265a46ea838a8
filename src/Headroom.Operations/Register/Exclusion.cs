namespace Headroom.Operations;

/// <summary>
/// Submissions are left out of every run that binds some of this time: the offers of a resource, the schedules of a load, or all that a
/// coordinator has sent. Exactly one of the three is named.
/// </summary>
public sealed record Exclusion : StaffOrder
{
    public string? Resource { get; init; }

    public string? Load { get; init; }

    public string? Coordinator { get; init; }

    internal bool Names(SubmissionId submission, string owner) =>
        Coordinator == owner || (submission.IsLoad ? Load : Resource) == submission.Id;

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        check.Require(
            new[] { Resource, Load, Coordinator }.OfType<string>().Count() == 1, "resource", "name one resource, load or coordinator.");
        void Known(string field, string? id, IEnumerable<string> ids) =>
            check.Require(id is null || ids.Contains(id), field, $"unknown {field} '{id}'.");
        Known("resource", Resource, register.Resources.Select(one => one.Id));
        Known("load", Load, register.Coordinators.SelectMany(one => one.Loads).Select(load => load.Id));
        Known("coordinator", Coordinator, register.Coordinators.Select(one => one.Id));
    }
}
