using Headroom.Audit;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>A run's audit, done again from what is stored.</summary>
/// <param name="Of">The run whose result was audited: an earlier one, if this one took that one's advice.</param>
public sealed record RunAudit(string Of, bool Passed, IReadOnlyList<Finding> Findings);

/// <summary>A result with the case that it was cleared from.</summary>
/// <param name="Run">The run that was solved: an earlier one, if the one asked for took that one's advice.</param>
/// <param name="Advice">In that event, which of its periods was taken, counted from 0.</param>
public sealed record SolvedRun(Run Run, MarketCase Case, MarketResult Result, int? Advice = null);

/// <summary>Audits and explains stored runs, for both APIs and the console.</summary>
public sealed class RunInspector(RunDirectory runs, RunArchive archive, PriceCorrections corrections, ControlAnswers control)
{
    /// <summary>The run's result or, for staff, the one that failed the audit.</summary>
    public async Task<RunResult> ReadResultAsync(string market, string run, Caller caller)
    {
        var report = await runs.ReportAsync(market, run);
        var runResult = report.IsPublic() ? await archive.FindResultAsync(market, run)
            : report.IsAtRest() && caller.Role != Role.Participant ? await archive.FindRejectedAsync(market, run)
            : null;
        return runResult
            ?? throw new RefusalException(Refusal.WrongState, $"Run '{run}' has no result: it is {EnumNames.Of(report.State)}.");
    }

    public async Task<SolvedRun> SolvedAsync(string market, string run, Caller caller)
    {
        var runResult = await ReadResultAsync(market, run, caller);
        if (runResult.Advice is { } advice)
        {
            return await SolvedAsync(market, advice.Run.Id, caller) with { Advice = advice.Period };
        }

        var sealedRun = (await archive.FindSealedAsync(market, run))!.Without(runResult.LeftOut);
        return new SolvedRun(sealedRun.Run, sealedRun.Case, runResult.Result);
    }

    /// <summary>As <see cref="SolvedAsync"/>, with any corrected price in place.</summary>
    public async Task<SolvedRun> PublishedAsync(string market, string run, Caller caller)
    {
        var solved = await SolvedAsync(market, run, caller);
        var buses = solved.Case.Resources.ToDictionary(resource => resource.Id, resource => resource.Bus);
        var periods = CorrectedPrices.Apply(
            await corrections.ListAsync(market, solved.Run), solved.Run, solved.Result.Periods, buses, solved.Case);
        return solved with { Result = solved.Result with { Periods = periods } };
    }

    /// <summary>A run that has AC data, with the period of the solved run that stands for one of its own. Both count from 1.</summary>
    public async Task<(SolvedRun Solved, int Period)> AcPeriodAsync(string market, string run, Caller caller, int period)
    {
        var solved = await SolvedAsync(market, run, caller);
        if (solved.Case.Ac is null)
        {
            throw new RefusalException(Refusal.WrongState, $"Run '{run}' was sealed on a network with no AC data.");
        }

        if (solved.Advice is not null && period != 1)
        {
            throw new InputException("period", $"{period} must be 1: this run took one period of the advice of {solved.Run.Id}.");
        }

        return (solved, period + (solved.Advice ?? 0));
    }

    public async Task<RunAudit> AuditAsync(string market, string run, Caller caller)
    {
        var solved = await SolvedAsync(market, run, caller);
        var findings = ResultAudit.Check(solved.Case, solved.Result);
        return new RunAudit(solved.Run.Id, findings.Count == 0, findings);
    }

    /// <summary>A participant may ask only about its own resources, and learns nothing of anyone else's.</summary>
    public async Task<Explanation> ExplainAsync(string market, string run, Caller caller, Question question)
    {
        var solved = await SolvedAsync(market, run, caller);
        var explanation = Explain(solved, question with { Coordinator = caller.Coordinator });
        var asked = (await runs.ReportAsync(market, run)).Run;
        if (explanation.Resource is { } resource)
        {
            var answers = await control.AboutAsync(market, asked, explanation.Period - 1, resource, caller.Coordinator);
            explanation = explanation with { Answers = [.. explanation.Answers, .. answers] };
        }

        var buses = new Locations(solved.Case).BusesOf(explanation.Bus).ToHashSet();
        string? OwnBus(PriceCorrection fix) => fix.Bus is { } bus && bus != explanation.Bus ? $" at {bus}" : null;
        var fixes = (await corrections.ListAsync(market, asked)).In(asked, explanation.Period - 1)
            .Where(fix => (fix.Bus ?? explanation.Bus) == explanation.Bus || (fix.Product is null && buses.Contains(fix.Bus!)))
            .GroupBy(fix => $"{fix.Product ?? "energy"}{OwnBus(fix)}", (what, same) =>
                new Term(same.Last().Price, $"is now the price of {what}"))
            .ToList();
        var notice = new Answer(
            "Was a price corrected?", "Yes, by staff. Bills use the corrected price. The rest explains the one that was solved.", fixes);
        return fixes.Count == 0 ? explanation : explanation with { Answers = [notice, .. explanation.Answers] };
    }

    private static Explanation Explain(SolvedRun solved, Question question)
    {
        if (solved.Advice is not { } period)
        {
            return ResultExplainer.Explain(solved.Case, solved.Result, question);
        }

        if (question.Period is not (null or 1))
        {
            throw new InputException("period", $"{question.Period} must be 1: this run took one period of the advice of {solved.Run.Id}.");
        }

        var advised = ResultExplainer.Explain(solved.Case, solved.Result, question with { Period = period + 1 });
        var source =
            new Answer("Where is this from?", $"This run has no result of its own. It took period {period + 1} of {solved.Run.Id}.", []);
        return advised with { Period = 1, Answers = [source, .. advised.Answers] };
    }
}
