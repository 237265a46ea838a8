namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    public IReadOnlyList<Safeguard> CheckReadiness() =>
        Safeguards.Of(new ReadinessFacts(State, Now) { Accounts = AccountBook.Accounts, Rights = Rights });
}
