namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly Dictionary<string, ReactiveOffer> reactiveOffers = [];
    private readonly Dictionary<string, IssuedInstruction> voltageInstructions = [];
    private readonly Dictionary<(DateOnly Day, string Resource), IReadOnlyList<ReactiveReading>> reactiveReadings = [];

    public void SubmitReactiveOffer(ReactiveOffer offer)
    {
        offer.Check(Register, Now);
        reactiveOffers[offer.Resource] = offer;
    }

    public void InstructVoltage(VoltageInstruction instruction) =>
        Store(instruction.Issue(Register, [.. voltageInstructions.Values], reactiveOffers.Values, contracts, Now));

    public void EndVoltageInstruction(string id, bool strikeOut = false) => Store(
        voltageInstructions.GetValueOrDefault(id)?.Ended(Now, strikeOut)
        ?? throw new RefusalException(Refusal.NotFound, $"There is no voltage instruction '{id}'."));

    public void AddReactiveReadings(params IReadOnlyList<ReactiveReading> readings)
    {
        foreach (var own in ReactiveReadings.ByDay(Register, readings, Now))
        {
            reactiveReadings[own.Key] = ReactiveReadings.With(reactiveReadings.GetValueOrDefault(own.Key) ?? [], own);
            RequestBill(own.Key.Day, BillReasons.VoltageSupport, atOnce: false);
        }
    }

    private void Store(IssuedInstruction issued)
    {
        State = State with { Orders = State.ChangeOrders(issued.Derate(Now) is { } derate ? [derate] : [], [issued.OrderId()], Now) };
        voltageInstructions[issued.Instruction.Id] = issued;
        if (noticesSent.Add(issued.NoticeKey()))
        {
            TellOwner(issued.Terms.Resource, issued.ToNotice());
        }

        foreach (var day in issued.DaysToBill(Register, Now))
        {
            RequestBill(day, BillReasons.VoltageSupport, atOnce: false);
        }
    }
}
