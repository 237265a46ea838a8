using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <param name="Revision">Puts the coordinator's meter data in order.</param>
internal sealed record MeterReceipt(long Revision, DateTimeOffset At, int Readings);

/// <summary>What was measured, for the bill: meters, the system's load, and calls and tests of reserve.</summary>
internal static class MeterRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Meters");
        routes.MapPost("coordinators/{coordinator}/meters", UploadAsync).AllowParticipants()
            .Accepts<Stream>("text/csv", StatementFile.MediaType(SheetFormat.Xlsx), "*/*")
            .WithName("uploadMeters")
            .WithSummary("Takes meter readings as CSV or xlsx. A bad row is named by its number, and then nothing is stored.");
        routes.MapGet("coordinators/{coordinator}/meters", ListAsync).AllowParticipants()
            .WithName("listMeters").WithSummary("Lists the readings that touch a day, in order of arrival.");
        routes.MapGet("late-meters", (MarketCall call, LateMeterBook late, DateOnly? day) => late.ListAsync(call.Id, day))
            .WithName("listLateMeters").WithSummary("Lists the readings that came after their day's invoice, and what became of them.");
        routes.MapPost("late-meters/{id}/accept", (MarketCall call, LateMeterBook late, string id, string? reason) =>
                DecideAsync(call, late, id, LateMetersState.Accepted, reason))
            .WithName("acceptLateMeters").WithSummary("Has late readings billed, on the next invoice. It needs a reason.");
        routes.MapPost("late-meters/{id}/reject", (MarketCall call, LateMeterBook late, string id, string? reason) =>
                DecideAsync(call, late, id, LateMetersState.Rejected, reason))
            .WithName("rejectLateMeters").WithSummary("Leaves late readings unbilled for good. It needs a reason.");
        routes.MapPut("days/{day}/system-load", PutSystemLoadAsync)
            .WithName("putSystemLoad")
            .WithSummary("Enters the operator's fast measure of the whole load, for products that are charged by cause.");
        routes.MapGet("reserve-checks", ListChecksAsync).AllowParticipants()
            .WithName("listReserveChecks").WithSummary("Lists the recorded calls and tests of reserve. A participant sees its own.");
        routes.MapPost("reserve-checks", AddCheckAsync)
            .WithName("addReserveCheck")
            .WithSummary("Records a call or a test, in place of any with its id. What was not delivered loses its payment.");
        routes.MapDelete("reserve-checks/{id}", RemoveCheckAsync)
            .WithName("removeReserveCheck").WithSummary("Withdraws the record of a call or a test. It needs a reason.");
    }

    private static async Task<MeterReceipt> UploadAsync(
        MarketCall call, MeterUpload upload, HttpRequest request, string? requestId, string? reason)
    {
        using var file = new MemoryStream();
        await request.Body.CopyToAsync(file, request.HttpContext.RequestAborted);
        file.Position = 0;
        var who = await call.ParticipantAsync();
        var stored = default(MeterReceipt);
        async Task StoreAsync()
        {
            var byStaff = call.Caller.Role != Role.Participant;
            var (receipt, count) =
                await upload.SubmitAsync(who, requestId ?? Guid.NewGuid().ToString(), file, byStaff, request.HttpContext.RequestAborted);
            stored = new(receipt.Revision, receipt.At, count);
        }

        await (call.Caller.Role == Role.Participant ? StoreAsync() : call.ChangeAsync(
            "upload-meters", reason, new { who.Coordinator }, StoreAsync));
        return stored!;
    }

    private static async Task<IReadOnlyList<MeterReading>> ListAsync(MarketCall call, MeterBook meters, DateOnly day) =>
        await meters.ReadAsync(call.Id, day, (await call.ParticipantAsync()).Coordinator);

    private static async Task<NoContent> DecideAsync(
        MarketCall call, LateMeterBook book, string id, LateMetersState decision, string? reason)
    {
        var late = await book.FindUndecidedAsync(call.Id, id, decision);
        var action = decision == LateMetersState.Accepted ? "accept-late-meters" : "reject-late-meters";
        return await call.InterveneAsync(
            action, reason, new { late.Id, late.Coordinator, late.Day }, () => book.DecideAsync(call.Id, late, decision));
    }

    private static Task<NoContent> PutSystemLoadAsync(MarketCall call, StaffRecords records, DateOnly day, Body<SystemLoad> body) =>
        call.ChangeAsync(
            "put-system-load", null, new { day = RunRoutes.Checked(day) }, () => records.PutSystemLoadAsync(call.Id, day, body.Value));

    private static async Task<IEnumerable<RecordedCheck>> ListChecksAsync(MarketCall call, StaffRecords records)
    {
        var visible = (await ParticipantRoutes.ListResourcesAsync(call)).Select(resource => resource.Id).ToHashSet();
        return (await records.ListChecksAsync(call.Id)).Where(one => visible.Contains(one.Check.Resource));
    }

    private static async Task<NoContent> AddCheckAsync(MarketCall call, StaffRecords records, Body<ReserveCheckRequest> body)
    {
        var (id, check, reason) = body.Value;
        new RecordedCheck(id, check).Validate(await call.RegisterAsync());
        NewOnly.Require(call.OnlyNew, "reserve check", [id], await records.FindCheckAsync(call.Id, id) is null ? [] : [id]);
        return await call.InterveneAsync("add-reserve-check", reason, new { id, check }, () => records.PutCheckAsync(call.Id, id, check));
    }

    private static async Task<NoContent> RemoveCheckAsync(MarketCall call, StaffRecords records, string id, string? reason) =>
        await records.FindCheckAsync(call.Id, MarketCall.Unescape(id)) is { } known
            ? await call.InterveneAsync(
                "remove-reserve-check", reason, new { known.Id }, () => records.PutCheckAsync(call.Id, known.Id, null))
            : throw new RefusalException(Refusal.NotFound, $"There is no reserve check '{id}'.");
}
