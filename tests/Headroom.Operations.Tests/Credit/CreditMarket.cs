using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>What the tests of credit do to a <see cref="OneBusMarket"/>. Reference prices are the shipped ones.</summary>
internal static class CreditMarket
{
    /// <summary>X is a virtual supply of up to 300 MW.</summary>
    public static OneBusMarket WithVirtual(int days = 1, Rulebook? rulebook = null) => new(
        rulebook ?? Rules(realTimeMinutes: 60),
        days,
        x => x with { Virtual = true, CapacityMw = 300, Certifications = new Dictionary<string, Certification>() });

    /// <summary>X's offer of some MW in one hour.</summary>
    public static Resource InHour(int hour, double mw, double price = 0) =>
        Offer(price, 300) with { MaxMw = During(hour, hour + 1, mw, 0) };

    /// <summary>Day-ahead pays X $19 for 300 MW in one hour, and real time, which is short, buys them back at $10,000.</summary>
    public static void LoseOnTheVirtualBid(this OneBusMarket one)
    {
        one.Market.SubmitOffer(Run.Standing, BaseOffer(500, price: 19));
        one.ScheduleLoad(400);
        one.Market.SubmitOffer(one.DayAhead(), InHour(17, 300));
        one.Clear(one.DayAhead());
        one.Market.SetOutage(BaseOwner, Base, "derate", new ResourceOutage("derate", one.At(17), one.At(18), 399));
        one.Bill();
    }

    public static BookedEntry Enter(
        this OneBusMarket one, string coordinator, EntryKind kind, decimal? amount = null, string? target = null) =>
        one.Market.Enter(coordinator, Entry($"e{one.Market.AccountBook.Entries.Count + 1}", kind, amount) with { Target = target });

    public static AccountEntry Entry(string id, EntryKind kind, decimal? amount = null) =>
        new() { Id = id, Kind = kind, Amount = amount, Reason = "A test" };

    public static decimal Exposure(this OneBusMarket one, string coordinator = XOwner) => one.Market.ReadCredit(coordinator).Exposure;

    /// <returns>The refusal's message.</returns>
    public static string Refused(Action act)
    {
        var refusal = Assert.Throws<RefusalException>(act);
        Assert.Equal(Refusal.WrongState, refusal.Kind);
        return refusal.Message;
    }
}
