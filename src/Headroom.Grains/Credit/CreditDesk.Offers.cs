namespace Headroom.Grains;

/// <summary>One change to one resource, on its way through the credit check.</summary>
internal sealed class OfferInCheck(string resource, OfferChange change)
{
    public string Resource => resource;

    public OfferChange Change => change;

    /// <summary>The resource's offers if it is taken. Null if the resource is not the coordinator's, which its grain will say.</summary>
    public OfferedResource? Next { get; set; }

    /// <summary>What that adds to the exposure, in dollars.</summary>
    public decimal Added { get; set; }

    public Receipt? Receipt { get; set; }

    public Exception? Refusal { get; set; }

    public bool IsAnswered => Receipt is not null || Refusal is not null;

    /// <summary>An earlier revision is that of a repeated request, which has changed nothing.</summary>
    public bool IsTaken => Receipt is not null && Receipt.Revision == Next?.Revision;
}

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

    /// <summary>Answers changes to different resources. They are checked together, so that one may free what another takes.</summary>
    public async Task SubmitAsync(OfferInCheck[] batch)
    {
        for (var tries = 1; batch.Length > 0; tries++)
        {
            if (tries > MostTries)
            {
                throw BeingCounted();
            }

            await CatchUpAsync(batch[0].Change.Terms.Run);
            while (Array.Find(batch, offer => busy.ContainsKey(offer.Resource)) is { } waiting)
            {
                await busy[waiting.Resource];
                await CatchUpAsync(run: null);
            }

            if (offers is not { } counted)
            {
                Changed();
                continue;
            }

            var check = Check();
            var added = counted.Price(batch, Exposure);
            if (check.Allows(added))
            {
                await SendAsync(counted, batch);
                await RaiseAsync((check with { Exposure = check.Exposure + added }).LimitAlert());
            }
            else
            {
                // At first a want of credit only has the desk read everything again.
                await TurnAwayAsync(batch, check, added, isFinal: tries > 1);
            }

            batch = Array.FindAll(batch, offer => !offer.IsAnswered);
        }
    }

    private static bool IsRefusal(Exception error) => error is InputException or RefusalException { Kind: not Refusal.Unavailable };

    private static Task EachAsync(OfferInCheck[] batch, Func<OfferInCheck, Task> call) => batch switch
    {
        [] => Task.CompletedTask,
        [var only] => call(only),
        _ => Fan.OutAsync(batch, call),
    };

    /// <summary>A request that is stored already gets its receipt, and one that is at fault is told so, whatever the credit.</summary>
    private async Task TurnAwayAsync(OfferInCheck[] batch, CreditCheck check, decimal added, bool isFinal)
    {
        await EachAsync(batch, async offer =>
        {
            var resource = references.Resource(who.Market, offer.Resource);
            try
            {
                offer.Receipt = await resource.CheckAsync(offer.Change) ? await resource.SubmitAsync(offer.Change) : null;
            }
            catch (Exception error) when (IsRefusal(error))
            {
                offer.Refusal = error;
            }
        });
        if (!isFinal || Array.Exists(batch, offer => offer.IsAnswered))
        {
            Changed();
            return;
        }

        var refusal = check.Refuse(added);
        Array.ForEach(batch, offer => offer.Refusal = refusal);
        await RaiseAsync(check.RefusalAlert());
    }

    /// <summary>Those that add to the exposure go only once those that were to make room for them have done so.</summary>
    private async Task SendAsync(RunningExposure counted, OfferInCheck[] batch)
    {
        var over = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var dollars = 0m;
        foreach (var offer in batch)
        {
            dollars += Math.Max(0, offer.Added);
            busy[offer.Resource] = over.Task;
        }

        setAside += dollars;
        try
        {
            var lowering = Array.FindAll(batch, offer => offer.Added < 0);
            await EachAsync(lowering, offer => SendAsync(counted, offer));
            if (Array.TrueForAll(lowering, offer => offer.IsTaken))
            {
                await EachAsync(Array.FindAll(batch, offer => offer.Added >= 0), offer => SendAsync(counted, offer));
            }
        }
        catch
        {
            ForgetOffers();
            throw;
        }
        finally
        {
            setAside -= dollars;
            foreach (var offer in batch)
            {
                counted.Take(offer);
                busy.Remove(offer.Resource);
            }

            over.SetResult();
        }
    }

    private async Task SendAsync(RunningExposure counted, OfferInCheck offer)
    {
        try
        {
            offer.Receipt = await references.Resource(who.Market, offer.Resource).SubmitCheckedAsync(offer.Change, counted.Epoch);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            offer.Refusal = error;
            return;
        }

        // With no receipt the resource has lost the count, and with a later revision it has taken something that the count lacks.
        if (!(offer.Receipt?.Revision <= offer.Next?.Revision) && ReferenceEquals(counted, offers))
        {
            ForgetOffers();
        }
    }
}
