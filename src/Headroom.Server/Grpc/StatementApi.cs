using Google.Protobuf;
using Grpc.Core;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class StatementApi(IGrainFactory grains, StatementBook statements, InvoiceBook invoices)
    : V1.StatementService.StatementServiceBase
{
    private const int PartBytes = 1 << 18;

    public override async Task<V1.ListStatementsResponse> ListStatements(V1.ListStatementsRequest request, ServerCallContext context)
    {
        var first = Requests.Day("firstDay", request.FirstDay);
        var last = request.LastDay.Length == 0 ? first : Requests.Day("lastDay", request.LastDay);
        return new() { Statements = { (await statements.ListAsync(context.Participant(), first, last)).Select(one => one.ToMessage()) } };
    }

    public override async Task<V1.GetStatementResponse> GetStatement(V1.GetStatementRequest request, ServerCallContext context)
    {
        var page = Page.Read(request.PageToken);
        var statement = await ReadAsync(context, request.TradingDay, page.Version > 0 ? page.Version : request.Version, request.WholeDay);
        return new()
        {
            Summary = StatementSummary.Of(statement).ToMessage(),
            Lines = { page.Of(statement.Lines).Select(line => line.ToMessage()) },
            NextPageToken = (page with { Version = statement.Version }).Next(statement.Lines.Count),
        };
    }

    public override async Task ExportStatement(
        V1.ExportStatementRequest request, IServerStreamWriter<V1.ExportStatementResponse> responseStream, ServerCallContext context)
    {
        var statement = await ReadAsync(context, request.TradingDay, request.Version, request.WholeDay);
        var rulebook = (await grains.Market(context.Participant().Market).GetRegisterAsync()).RulebookOn(statement.Day);
        foreach (var part in Parts(StatementFile.Write([statement], rulebook, Format(request.Format))))
        {
            await responseStream.WriteAsync(new() { Part = part });
        }
    }

    public override async Task<V1.GetPositionResponse> GetPosition(V1.GetPositionRequest request, ServerCallContext context) =>
        (await grains.Coordinator(context.Participant().Market, context.Participant().Coordinator).GetPositionAsync()).ToMessage();

    public override async Task<V1.GetRatesResponse> GetRates(V1.GetRatesRequest request, ServerCallContext context)
    {
        var (rates, instructed) = await statements.RatesAsync(context.Participant().Market, Requests.Day("tradingDay", request.TradingDay));
        return new()
        {
            Rates = { rates.Select(rate => rate.ToMessage()) },
            Instructed = { instructed.Select(interval => interval.ToMessage()) },
        };
    }

    public override async Task<V1.ListInvoicesResponse> ListInvoices(V1.ListInvoicesRequest request, ServerCallContext context) => new()
    {
        Invoices = { (await invoices.ListAsync(context.Participant())).Select(invoice => InvoiceSummary.Of(invoice).ToMessage()) },
    };

    public override async Task<V1.GetInvoiceResponse> GetInvoice(V1.GetInvoiceRequest request, ServerCallContext context)
    {
        var invoice = await invoices.ReadAsync(context.Participant(), Requests.InvoicePeriod("month", request.Month));
        return new() { Summary = InvoiceSummary.Of(invoice).ToMessage(), Items = { invoice.Items.Select(item => item.ToMessage()) } };
    }

    public override async Task ExportInvoice(
        V1.ExportInvoiceRequest request, IServerStreamWriter<V1.ExportInvoiceResponse> responseStream, ServerCallContext context)
    {
        var invoice = await invoices.ReadAsync(context.Participant(), Requests.InvoicePeriod("month", request.Month));
        foreach (var part in Parts(StatementFile.Write(invoice, Format(request.Format))))
        {
            await responseStream.WriteAsync(new() { Part = part });
        }
    }

    private static IEnumerable<ByteString> Parts(byte[] file) =>
        file.Chunk(PartBytes).Select(part => UnsafeByteOperations.UnsafeWrap(part));

    private static SheetFormat Format(V1.FileFormat format) => format switch
    {
        V1.FileFormat.Unspecified or V1.FileFormat.Csv => SheetFormat.Csv,
        V1.FileFormat.Xlsx => SheetFormat.Xlsx,
        _ => throw new InputException("format", $"{(int)format} is neither CSV nor xlsx."),
    };

    private Task<Statement> ReadAsync(ServerCallContext context, string day, int version, bool whole) =>
        statements.ReadAsync(context.Participant(), Requests.Day("tradingDay", day), version == 0 ? null : version, whole);
}
