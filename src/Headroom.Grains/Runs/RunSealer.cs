namespace Headroom.Grains;

/// <summary>Closes every resource and coordinator to a run, and stores the case that their submissions make.</summary>
internal sealed class RunSealer(
    IGrainFactory grains, RunArchive archive, ICoordinatorAccess access, ContractBook contracts, RunCredit credit)
{
    /// <returns>What is stored, which after a crash may be an earlier try's, and the hash of its case file.</returns>
    public async Task<(SealedRun Run, string Sha256)> SealAsync(string marketId, Run run)
    {
        var accounts = await grains.Accounts(marketId).GetAsync();
        var inputs = await grains.Market(marketId).GetSealInputsAsync(run) with
        {
            LockedOut = await access.LockedOutAsync(marketId),
            Suspended = [.. accounts.Where(account => account.Suspended)],
        };
        var register = inputs.Register;
        inputs = inputs with { ForwardContracts = await contracts.ListForwardAsync(marketId, register) };
        var order = inputs.OrderFor(run);
        var resources = Fan.UntilDoneAsync(register.Resources, resource => grains.Resource(marketId, resource.Id).SealAsync(order));
        var coordinators = Fan.UntilDoneAsync(
            register.Coordinators, coordinator => grains.Coordinator(marketId, coordinator.Id).SealAsync(order));
        var regions = Fan.UntilDoneAsync(register.RegionIds(), region => grains.Region(marketId, region).GetAsync());
        await Task.WhenAll(resources, coordinators, regions);

        var handovers = await RestoredAsync(marketId, [.. (await resources).OfType<ResourceHandover>()]);
        var sealedRun = new CaseAssembly(run, inputs, handovers, await coordinators, await regions).Seal(marketId);
        if (await credit.CheckAtGateAsync(marketId, sealedRun, register, accounts) is [_, ..] overLimit)
        {
            sealedRun = new CaseAssembly(run, inputs with { OverLimit = overLimit }, handovers, await coordinators, await regions)
                .Seal(marketId);
        }

        var (stored, caseFile) = await archive.AddSealedAsync(marketId, sealedRun);
        return (stored, RunArchive.Sha256(caseFile));
    }

    /// <summary>Schedules that 0.1.0 stored do not say on what terms they were won, but their runs' cases do.</summary>
    private async Task<List<ResourceHandover>> RestoredAsync(string marketId, List<ResourceHandover> resources)
    {
        var published = new Dictionary<string, Publication>();
        foreach (var runId in ScheduledCommitment.RunsToRestore(resources))
        {
            if (await archive.FindSealedAsync(marketId, runId) is { } sealedRun
                && await archive.FindResultAsync(marketId, runId) is { } result)
            {
                published[runId] = Publication.Of(sealedRun, result);
            }
        }

        return resources.ConvertAll(resource => ScheduledCommitment.Restore(resource, published));
    }
}
