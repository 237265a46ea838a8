namespace Headroom.Grains;

internal static class BilledChanges
{
    /// <summary>
    /// Stores a change to what some days are billed by. It asks for their bills first, so that a crash cannot leave the change unbilled,
    /// and again afterwards, in case such a bill has already read the old record.
    /// </summary>
    public static async Task BillingAsync(this IMarketGrain market, IReadOnlyList<DateOnly> days, string reason, Func<Task> change)
    {
        Task BillAsync() => Fan.OutAsync(days, day => market.RequestBillAsync(day, reason, atOnce: false));
        await BillAsync();
        await change();
        await BillAsync();
    }
}
