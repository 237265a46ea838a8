namespace Headroom.Operations;

/// <summary>Decides which resources take part in a run. Whatever goes wrong with one of them keeps out that one alone.</summary>
internal sealed class ResourcesInRun(Run run, SealInputs inputs, IReadOnlyList<CoordinatorHandover> coordinators, List<SealingNote> notes)
{
    private readonly Rulebook rulebook = inputs.Register.RulebookOn(run.Day);
    private readonly List<Forecast> forecasts = [.. inputs.Orders.OfType<Forecast>()];
    private readonly ILookup<string, UnitOrder> orders = inputs.Orders.OfType<UnitOrder>().ToLookup(order => order.Resource);

    private readonly Dictionary<(string Coordinator, string Resource), Telemetry> telemetry = coordinators
        .SelectMany(one => one.Telemetry, (one, reading) => (Key: (one.Coordinator.Id, reading.Resource), reading)).ToDictionary();

    public List<ResourceInRun> Enter(IEnumerable<ResourceHandover> handovers, IReadOnlySet<string> buses)
    {
        var entries = handovers.Select(handover => Enter(handover, buses)).OfType<ResourceInRun>().ToList();
        var unanswered = orders.Where(own => own.Any(order => order is not UnitOutage && order.Overlaps(run.Start, run.BindingEnd())))
            .Select(own => own.Key).Except(entries.Select(entry => entry.Resource.Id));
        notes.AddRange(unanswered.Select(id =>
            new SealingNote(
                AlertKinds.OrderWithoutEffect, id, null, $"Staff's order to run '{id}' has no effect, since it has no offer.")));
        return entries;
    }

    private ResourceInRun? Enter(ResourceHandover handover, IReadOnlySet<string> buses)
    {
        var registration = handover.Registration;
        var submission = new SubmissionId(registration.Id);
        var owner = registration.Coordinator;
        ResourceInRun? LeaveOut(string why)
        {
            notes.Add(SealingNote.LeftOut(submission, owner, why));
            return null;
        }

        // One that sent nothing takes part only under a duty to offer, and not if its owner could no longer answer for it.
        var isStopped = inputs.LockedOut.Contains(owner) || inputs.Suspended.Contains(owner);
        if (handover.Offers.Count == 0 && (isStopped || !DutyToOffer.Binds(run, inputs.Register, registration)))
        {
            return null;
        }

        if (!SealingNote.IsOnGrid(notes, submission, owner, registration.Bus, buses))
        {
            return null;
        }

        if (inputs.WhyExcluded(run, submission, owner) is { } excluded)
        {
            return LeaveOut(excluded);
        }

        if (registration.Virtual && !rulebook.Offers.VirtualBids)
        {
            return LeaveOut("this market takes no virtual bids.");
        }

        if (registration.Virtual && run.Timeframe == Timeframe.DayAhead && inputs.WhyNoFinancialBids(owner) is { } noCredit)
        {
            return LeaveOut(noCredit);
        }

        var whyStopped = inputs.Suspended.Contains(owner) ? $"'{owner}' is suspended."
            : inputs.LockedOut.Contains(owner) ? $"every key of '{owner}' has ended."
            : null;
        var offers = handover.Offers.Where(offer => !SubmissionBook.IsStanding(offer) || whyStopped is null).ToList();
        if (offers.Count == 0 && handover.Offers.Count > 0)
        {
            return LeaveOut($"it is a standing offer, and {whyStopped}");
        }

        try
        {
            var completed = DutyToOffer.Apply(run, inputs.Register, WithinBounds(handover, offers), notes);
            var entry = completed.Offers.Count == 0 ? null : ResourceInRun.Of(run, rulebook, completed, Instructions(registration), notes);
            return entry is not null && CaseValidation.Problems(entry.Resource, run.Periods, rulebook.Products) is [var problem, ..]
                ? LeaveOut($"it is not valid as the run would see it. {problem}")
                : entry;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return LeaveOut($"it could not be laid on the run's periods. {error.Message}");
        }
    }

    /// <summary>A registration or a rulebook that has changed applies at once to what was sent before.</summary>
    private ResourceHandover WithinBounds(ResourceHandover handover, List<Timed<Resource>> offers)
    {
        var registration = handover.Registration;
        var bounds = new OfferBounds(registration, rulebook.Offers);
        var cut = offers.ConvertAll(offer => offer.With(bounds.Cut(offer.Value)));
        if (bounds.Breaches is [var breach, ..])
        {
            var text = $"The offer of '{registration.Id}' is cut to its bounds. {breach}";
            notes.Add(new SealingNote(AlertKinds.SubmissionCut, registration.Id, registration.Coordinator, text));
        }

        var entered = orders[registration.Id].OfType<UnitOutage>().Select(one => new ResourceOutage(one.Id, one.Start, one.End, one.MaxMw));
        return handover with { Offers = cut, Outages = [.. handover.Outages, .. entered] };
    }

    private OperatorInputs Instructions(Registration registration)
    {
        var mostMw = Telemetry.MostMw(registration.SizeMw());
        var reading = telemetry.GetValueOrDefault((registration.Coordinator, registration.Id));
        return new OperatorInputs(
            Math.Abs(reading?.Mw ?? 0) <= mostMw ? reading : null,
            [.. orders[registration.Id].Where(order => order is UnitHold or ManualDispatch)],
            forecasts)
        {
            Contracts = [.. inputs.ForwardContracts.Where(contract => contract.Resource == registration.Id)],
        };
    }
}

/// <summary>What the control room knows and wants of one resource.</summary>
/// <param name="Holds">The orders that keep it online, latest first.</param>
internal sealed record OperatorInputs(Telemetry? Reading, IReadOnlyList<UnitOrder> Holds, IReadOnlyList<Forecast> Forecasts)
{
    /// <summary>Those for forward reserve.</summary>
    public IReadOnlyList<Contract> Contracts { get; init; } = [];
}
