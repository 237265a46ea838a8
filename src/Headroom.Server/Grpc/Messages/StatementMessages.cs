using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.FeedMessages;

namespace Headroom.Server;

internal static class StatementMessages
{
    public static V1.StatementLine ToMessage(this LedgerLine line) => new()
    {
        Charge = line.Charge,
        Stage = (V1.Stage)(line.Stage + 1),
        StartTime = line.Start.ToTimestamp(),
        EndTime = line.End.ToTimestamp(),
        SubjectId = line.Subject,
        ProductId = line.Product,
        Detail = line.Detail,
        Quantity = Figure(line.Quantity),
        Price = Figure(line.Price),
        Amount = Dollars(line.Amount),
        Estimated = line.Estimated,
    };

    public static V1.SharedRate ToMessage(this SharedRate rate) => new()
    {
        Charge = rate.Charge,
        ProductId = rate.Product,
        StartTime = rate.Start.ToTimestamp(),
        EndTime = rate.End.ToTimestamp(),
        Quantity = Figure(rate.Quantity),
        Price = Figure(rate.Price),
        Amount = Dollars(rate.Amount),
    };

    public static V1.InstructedEnergy ToMessage(this InstructedEnergy interval) =>
        new() { StartTime = interval.Start.ToTimestamp(), EndTime = interval.End.ToTimestamp(), Mwh = Figure(interval.Mwh) };

    public static V1.InvoiceSummary ToMessage(this InvoiceSummary invoice) => new()
    {
        Month = invoice.Month.ToString("yyyy-MM", CultureInfo.InvariantCulture),
        IssueDay = $"{invoice.Issued:O}",
        DueDay = $"{invoice.Due:O}",
        Total = Dollars(invoice.Total),
        FirstDay = $"{invoice.Week?.FirstDay:O}",
        LastDay = $"{invoice.Week?.LastDay:O}",
    };

    public static V1.InvoiceItem ToMessage(this ChargeTotal item) =>
        new() { TradingDay = $"{item.Day:O}", Version = item.Version, Charge = item.Charge, Amount = Dollars(item.Amount) };

    public static string Figure(decimal figure) => figure.ToString("0.#########", CultureInfo.InvariantCulture);
}
