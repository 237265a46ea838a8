using Grpc.Core;
using Headroom.Audit;
using Headroom.Market;

namespace Headroom.Server;

internal sealed class ExplanationApi(RunInspector inspector) : V1.ExplanationService.ExplanationServiceBase
{
    public override async Task<V1.ExplainResponse> Explain(V1.ExplainRequest request, ServerCallContext context)
    {
        var question = new Question
        {
            Resource = request.ResourceId.Length == 0 ? null : request.ResourceId,
            Bus = request.BusId.Length == 0 ? null : request.BusId,
            Period = request.Period == 0 ? null : request.Period,
        };
        try
        {
            var explanation = await inspector.ExplainAsync(context.Participant().Market, request.RunId, context.Caller(), question);
            return new()
            {
                Period = explanation.Period,
                BusId = explanation.Bus,
                Answers = { explanation.Answers.Select(ToMessage) },
                AllInOffer = { explanation.AllInOffer.Select(ToMessage) },
            };
        }
        catch (InputException error)
        {
            throw new InputException(
                [.. error.Problems.Select(problem => problem.Field == "period" ? problem : problem with { Field = $"{problem.Field}Id" })]);
        }
    }

    public static V1.Answer ToMessage(Answer answer) => new()
    {
        Question = answer.Question,
        Text = answer.Text,
        Terms =
        {
            answer.Terms.Select(term => new V1.Term { Dollars = term.Dollars, Reason = term.Reason, SubjectId = term.Subject ?? "" }),
        },
    };

    private static V1.AllInStep ToMessage(AllInStep step) => new()
    {
        FromMw = step.FromMw,
        ToMw = step.ToMw,
        Price = step.Price,
        EndPrice = step.EndPrice,
        ReserveCost = step.ReserveCost,
        ProductIds = { step.Products },
    };
}
