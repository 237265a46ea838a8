namespace Headroom.Grains;

/// <summary>What became of one offer: exactly one of its receipt and its refusal is set.</summary>
internal readonly record struct OfferFate(Receipt? Receipt, Exception? Refusal);

/// <remarks>
/// An offer is stored once, in its resource's grain, so the check costs no write. The desk counts every resource's offers under a stored
/// epoch, and a resource then takes only changes that were checked in that epoch. One that an earlier activation sent is therefore either
/// in the count or refused.
/// </remarks>
internal sealed partial class CreditDesk
{
    private const int MostTries = 4;

    /// <summary>The resources that have a change on its way, and when that is over.</summary>
    private readonly Dictionary<string, Task> busy = [];

    /// <summary>Checks changes to different resources together, so that one may free what another takes.</summary>
    /// <param name="batch">By resource.</param>
    public async Task<Dictionary<string, OfferFate>> SubmitAsync(IReadOnlyList<KeyValuePair<string, OfferChange>> batch)
    {
        var fates = new Dictionary<string, OfferFate>(batch.Count);
        for (var tries = 1; fates.Count < batch.Count; tries++)
        {
            if (tries > MostTries)
            {
                throw BeingCounted();
            }

            await TryAsync(fates.Count == 0 ? batch : [.. batch.Where(one => !fates.ContainsKey(one.Key))], fates, lastWord: tries > 1);
        }

        return fates;
    }

    private static bool IsRefusal(Exception error) => error is InputException or RefusalException { Kind: not Refusal.Unavailable };

    /// <summary>Settles the fate of as many as it can.</summary>
    /// <param name="lastWord">A want of credit is final. At first it only has the desk read everything again.</param>
    private async Task TryAsync(IReadOnlyList<KeyValuePair<string, OfferChange>> batch, Dictionary<string, OfferFate> fates, bool lastWord)
    {
        await CatchUpAsync(batch[0].Value.Terms.Run);
        while (batch.Select(one => busy.GetValueOrDefault(one.Key)).FirstOrDefault(earlier => earlier is not null) is { } earlier)
        {
            await earlier;
            await CatchUpAsync(run: null);
        }

        if (offers is not { } counted)
        {
            Changed();
            return;
        }

        var check = Check();
        var now = clock.Now;
        var trials = batch.Select(one => counted.Try(Exposure, one.Key, one.Value, now)).ToList();

        // A withdrawal that lets a standing offer apply again may add to the exposure. It is still taken, and the gate then checks.
        var added = trials.Sum(trial => trial.Change.Offer is null ? Math.Min(0, trial.Added) : trial.Added);
        if (check.Allows(added))
        {
            await SendAsync(counted, trials, fates);
            await RaiseAsync((check with { Exposure = check.Exposure + added }).LimitAlert());
        }
        else if (!await SettleRepeatsAndFaultsAsync(trials, fates) && lastWord)
        {
            var refusal = check.Refuse(added);
            trials.ForEach(trial => fates[trial.Resource] = new OfferFate(null, refusal));
            await RaiseAsync(check.RefusalAlert());
        }
        else
        {
            Changed();
        }
    }

    /// <summary>A request that is stored already gets its receipt, and one that is at fault is told so, whatever the credit.</summary>
    /// <returns>Whether there were any.</returns>
    private async Task<bool> SettleRepeatsAndFaultsAsync(List<OfferTrial> trials, Dictionary<string, OfferFate> fates)
    {
        var before = fates.Count;
        await Fan.OutAsync(trials, async trial =>
        {
            var resource = ResourceOf(trial.Resource);
            try
            {
                if (await resource.CheckAsync(trial.Change))
                {
                    fates[trial.Resource] = new OfferFate(await resource.SubmitAsync(trial.Change), null);
                }
            }
            catch (Exception error) when (IsRefusal(error))
            {
                fates[trial.Resource] = new OfferFate(null, error);
            }
        });
        return fates.Count > before;
    }

    /// <summary>Those that add to the exposure go only once those that were to make room for them have done so.</summary>
    private async Task SendAsync(RunningExposure counted, List<OfferTrial> trials, Dictionary<string, OfferFate> fates)
    {
        var over = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var dollars = trials.Sum(trial => Math.Max(0, trial.Added));
        var taken = new List<OfferTrial>(trials.Count);
        setAside += dollars;
        trials.ForEach(trial => busy[trial.Resource] = over.Task);
        try
        {
            var lowering = trials.FindAll(trial => trial.Added < 0);
            await Fan.OutAsync(lowering, trial => SendAsync(counted, trial, fates, taken));
            if (taken.Count == lowering.Count)
            {
                await Fan.OutAsync(trials.Where(trial => trial.Added >= 0), trial => SendAsync(counted, trial, fates, taken));
            }
        }
        catch
        {
            ForgetOffers();
            throw;
        }
        finally
        {
            taken.ForEach(counted.Take);
            setAside -= dollars;
            trials.ForEach(trial => busy.Remove(trial.Resource));
            over.SetResult();
        }
    }

    private async Task SendAsync(RunningExposure counted, OfferTrial trial, Dictionary<string, OfferFate> fates, List<OfferTrial> taken)
    {
        try
        {
            var receipt = await ResourceOf(trial.Resource).SubmitCheckedAsync(trial.Change, counted.Epoch);
            if (receipt is not null)
            {
                fates[trial.Resource] = new OfferFate(receipt, null);
            }

            // An earlier revision is that of a repeated request, which has changed nothing.
            if (receipt is not null && receipt.Revision == trial.Next?.Revision)
            {
                taken.Add(trial);
            }
            else if (!(receipt?.Revision < trial.Next?.Revision) && ReferenceEquals(counted, offers))
            {
                ForgetOffers();
            }
        }
        catch (Exception error) when (IsRefusal(error))
        {
            fates[trial.Resource] = new OfferFate(null, error);
        }
    }

    private IResourceGrain ResourceOf(string resource) => references.Resource(who.Market, resource);
}
