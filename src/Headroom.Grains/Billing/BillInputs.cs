namespace Headroom.Grains;

/// <summary>Gathers from the archive all that a day's bill follows from.</summary>
public sealed class BillInputs(
    RunArchive runs, MeterBook meters, TelemetryBook telemetry, TradeBook trades, PriceCorrections corrections, StaffRecords records,
    RegulationBook regulation, VoltageBook voltage,
    RightsArchive rights, ContractBook contracts, MarketClock clock)
{
    /// <summary>Without what staff have excluded.</summary>
    public async Task<DayInputs> ReadBilledAsync(string marketId, MarketRegister register, DateOnly date) =>
        (await records.FindExclusionsAsync(marketId, date)).ApplyTo(await ReadAsync(marketId, register, date));

    public async Task<DayInputs> ReadAsync(string marketId, MarketRegister register, DateOnly date)
    {
        var settled = await ReadRunsAsync(marketId, register, date);
        var days = settled.Select(run => run.Sealed.Run.Day).Append(date).Distinct();
        var fixes = await Fan.OutAsync(days, own => corrections.ListAsync(marketId, own));
        return new DayInputs(register, date, settled)
        {
            Meters = await meters.ReadAsync(marketId, date),
            Telemetry = await telemetry.ReadAsync(marketId, date),
            Now = clock.Now,
            Trades = await trades.ReadAsync(marketId, date),
            Rights = await rights.ReadHoldingsAsync(marketId, date, date),
            PriceCorrections = [.. fixes.SelectMany(all => all)],
            ReserveChecks = [.. (await records.ListChecksAsync(marketId)).Select(one => one.Check)],
            RegulationHours = await regulation.ReadAsync(marketId, date),
            VoltageInstructions = await voltage.Instructions.ListAsync(marketId),
            ReactiveReadings = await voltage.ReadingsAsync(marketId, date),
            Contracts = await contracts.ListAsync(marketId),
            SystemLoad = await records.FindSystemLoadAsync(marketId, date),
        };
    }

    public async Task<List<SettledRun>> ReadRunsAsync(string marketId, MarketRegister register, DateOnly date)
    {
        var day = register.RulebookOn(date).Day(date);
        var settled = new List<SettledRun>();
        foreach (var run in await runs.ListSettledAsync(marketId, day.Start, day.End))
        {
            settled.Add(await ReadAsync(marketId, run));
        }

        return settled;
    }

    private async Task<SettledRun> ReadAsync(string marketId, Run run)
    {
        var (sealedRun, runResult) = await runs.ReadAsync(marketId, run.Id);
        return new SettledRun(sealedRun, runResult, runResult.Advice is { } advice ? await ReadAsync(marketId, advice.Run) : null);
    }
}
