namespace Headroom.Operations;

/// <summary>A stretch of a run's binding periods in which staff held a unit online.</summary>
public sealed record HeldOnline(string Resource, DateTimeOffset Start, DateTimeOffset End)
{
    public static IEnumerable<HeldOnline> In(Run run, IEnumerable<UnitHold> holds) =>
        from hold in holds
        where hold.Overlaps(run.Start, run.BindingEnd())
        select new HeldOnline(
            hold.Resource, hold.Start > run.Start ? hold.Start : run.Start, hold.End < run.BindingEnd() ? hold.End : run.BindingEnd());
}

internal static class MustRunCalls
{
    /// <summary>
    /// The times at which any run saw a hold on a unit with a must-run contract. None overlaps another, so none is paid twice.
    /// </summary>
    public static List<MustRunCall> On(DateOnly day, IEnumerable<Contract> contracts, IEnumerable<HeldOnline> holds)
    {
        var calls = new List<MustRunCall>();
        var held = holds.OrderBy(hold => hold.Start).ToLookup(hold => hold.Resource);
        foreach (var contract in contracts.Where(one => one.Kind == ContractKind.MustRun && one.FirstDay <= day && day <= one.LastDay))
        {
            foreach (var hold in held[contract.Resource])
            {
                if (calls is [.., var last] && last.Contract == contract.Id && hold.Start <= last.End)
                {
                    calls[^1] = hold.End > last.End ? last with { End = hold.End } : last;
                }
                else
                {
                    calls.Add(new(contract.Id, contract.Resource, hold.Start, hold.End, contract.EnergyPrice!.Value));
                }
            }
        }

        return calls;
    }
}
