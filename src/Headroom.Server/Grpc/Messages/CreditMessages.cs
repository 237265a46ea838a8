using Google.Protobuf.WellKnownTypes;
using Headroom.Formats;
using Headroom.Operations;
using static Headroom.Server.FeedMessages;

namespace Headroom.Server;

internal static class CreditMessages
{
    public static V1.GetCreditResponse ToMessage(this CreditReport credit)
    {
        var message = new V1.GetCreditResponse
        {
            Collateral = Dollars(credit.Account.Collateral),
            Suspended = credit.Account.Suspended,
            Exposure = Dollars(credit.Exposure),
            Items = { credit.Items.Select(ToMessage) },
            Owed = Dollars(credit.Owed),
            Unpaid = Dollars(credit.Unpaid),
            Overdue = Dollars(credit.Overdue),
        };
        if (credit.Account.Limit is { } limit)
        {
            message.Limit = Dollars(limit);
        }

        return message;
    }

    public static V1.AccountEntry ToMessage(this BookedEntry booked)
    {
        var message = new V1.AccountEntry
        {
            Number = booked.Number,
            EntryId = booked.Entry.Id,
            Kind = EnumNames.Of(booked.Entry.Kind),
            Reason = booked.Entry.Reason,
            CreateTime = booked.At.ToTimestamp(),
            TradingDay = $"{booked.Day:O}",
            TargetId = booked.Entry.Target ?? "",
            Lines = { booked.Lines.Select(line => line.ToMessage()) },
            DisputedLine = booked.Disputed?.ToMessage(),
        };
        if (booked.Entry.Amount is { } amount)
        {
            message.Amount = Dollars(amount);
        }

        if (booked is { Shared: { } shared, Basis: { } basis })
        {
            message.Shared = Dollars(shared);
            message.Basis = Dollars(basis);
        }

        return message;
    }

    private static V1.ExposureItem ToMessage(ExposureItem item) => new()
    {
        Source = item.Source,
        SubjectId = item.Subject,
        Risk = item.Risk is { } risk ? EnumNames.Of(risk) : "",
        Mwh = item.Mwh is { } mwh ? StatementMessages.Figure(mwh) : "",
        Price = item.Price is { } price ? StatementMessages.Figure(price) : "",
        Amount = Dollars(item.Amount),
    };
}
