namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly List<Contract> contracts = [];

    /// <summary>Enters a contract, for what it does to runs and to daily bills. Its monthly price is not posted here.</summary>
    public void AddContract(Contract contract)
    {
        ContractChecks.Check(Register, contract, contracts, Register.DayOf(Now));
        if (contracts.Exists(known => known.Id == contract.Id))
        {
            throw new RefusalException(Refusal.Conflict, $"Contract '{contract.Id}' already exists.");
        }

        contracts.Add(contract);
    }
}
