using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>Finding the need for reactive power, instructing units to meet it, and measuring what they did.</summary>
internal static class VoltageRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Voltage");
        routes.MapGet("runs/{run}/voltage", StudyAsync)
            .WithName("studyVoltage")
            .WithSummary("Finds where a period's voltages leave their limits before and after outages, and the Mvar that regions need.");
        routes.MapGet("reactive-terms", ListTermsAsync)
            .WithName("listReactiveTerms").WithSummary("Lists each unit's compulsory band today, and what it offers beyond it.");
        routes.MapGet("voltage-instructions", ListInstructionsAsync)
            .WithName("listVoltageInstructions").WithSummary("Lists those that bind some of a day, in order of issue.");
        routes.MapPost("voltage-instructions", InstructAsync)
            .WithName("addVoltageInstruction").WithSummary("Gives a unit a voltage schedule, or Mvar to supply or absorb.");
        routes.MapDelete("voltage-instructions/{id}", EndAsync)
            .WithName("endVoltageInstruction").WithSummary("Ends one now or, with strikeOut, from its start. It needs a reason.");
        routes.MapGet("reactive-readings", (MarketCall call, VoltageBook book, DateOnly day) => book.ReadingsAsync(call.Id, day))
            .WithName("listReactiveReadings").WithSummary("Lists those that stand for a day.");
        routes.MapPost("reactive-readings", AddReadingsAsync)
            .WithName("addReactiveReadings").WithSummary("Enters units' measured Mvar and voltage. Each replaces any that it overlaps.");
    }

    private static async Task<VoltageStudyResult> StudyAsync(
        MarketCall call, RunInspector inspector, VoltageBook book, string run, CancellationToken cancellation,
        int period = 1, bool everyOutage = false, bool withinBands = false, double emergencyMarginPu = 0)
    {
        var (solved, solvedPeriod) = await inspector.AcPeriodAsync(call.Id, run, call.Caller, period);
        var register = await call.RegisterAsync();
        var day = solved.Run.Day;
        var terms = !withinBands ? [] : register.RulebookOn(day).Voltage is null
            ? throw new InputException("withinBands", $"the rulebook for {day:O} sets no compulsory band.")
            : await book.TermsAsync(call.Id, register, day);
        var options = new VoltageStudyOptions
        {
            EveryOutage = everyOutage,
            EmergencyMarginPu = emergencyMarginPu,
            Bands = terms.ToDictionary(unit => unit.Resource, unit => unit.Band),
        };
        var study = await Task.Run(() => VoltageStudy.OfDispatch(solved.Case, solved.Result, solvedPeriod, options, cancellation));
        return study with { Period = period };
    }

    private static async Task<IReadOnlyList<ReactiveTerms>> ListTermsAsync(MarketCall call, VoltageBook book)
    {
        var register = await call.RegisterAsync();
        return await book.TermsAsync(call.Id, register, register.DayOf(call.Now));
    }

    private static async Task<IReadOnlyList<IssuedInstruction>> ListInstructionsAsync(MarketCall call, VoltageBook book, DateOnly day) =>
        IssuedInstruction.On(await call.RegisterAsync(), RunRoutes.Checked(day)!.Value, await book.Instructions.ListAsync(call.Id));

    private static async Task<NoContent> InstructAsync(MarketCall call, VoltageBook book, Body<VoltageInstruction> body)
    {
        var instruction = body.Value;
        var known = await book.Instructions.FindAsync(call.Id, instruction.Id);
        NewOnly.Require(call.OnlyNew, "voltage instruction", [instruction.Id], known is null ? [] : [instruction.Id]);
        await book.IssueAsync(call.Id, await call.RegisterAsync(), instruction, call.Now);
        return await call.InterveneAsync(
            "add-voltage-instruction", instruction.Reason, instruction, () => call.Grains.Voltage(call.Id).InstructAsync(instruction));
    }

    private static async Task<NoContent> EndAsync(MarketCall call, VoltageBook book, string id, string? reason, bool strikeOut = false) =>
        await book.Instructions.FindAsync(call.Id, MarketCall.Unescape(id)) is { Instruction: var known }
            ? await call.InterveneAsync(
                "end-voltage-instruction", reason, new { known.Id, strikeOut },
                () => call.Grains.Voltage(call.Id).EndAsync(known.Id, strikeOut))
            : throw new RefusalException(Refusal.NotFound, $"There is no voltage instruction '{id}'.");

    private static Task<NoContent> AddReadingsAsync(MarketCall call, Body<ReactiveReadingsRequest> body) => call.ChangeAsync(
        "add-reactive-readings", body.Value.Reason, new { readings = body.Value.Readings.Count },
        () => call.Grains.Voltage(call.Id).AddReadingsAsync([.. body.Value.Readings]));
}
