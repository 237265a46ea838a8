namespace Headroom.Operations;

internal static class CreditSafeguards
{
    /// <summary>Why credit is not checked for everyone, or null.</summary>
    public static string? Limits(ReadinessFacts market) => CreditCalendar.RulesOf(market.Register, market.Day) is null
        ? "The rulebook states no reference prices, so nothing limits what a coordinator may come to owe. Give it a credit section."
        : Safeguards.Lacking(
            market.Register.Coordinators.Select(one => one.Id).Where(id => market.Accounts.Of(id).Limit is null),
            "credit limit",
            "Enter a limit in each one's account: until then nothing bounds what it may come to owe.");
}
