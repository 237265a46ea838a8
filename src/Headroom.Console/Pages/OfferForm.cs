using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>One resource's offer, filled in with the one that is stored. What it has no field for is sent back unchanged.</summary>
internal static class OfferForm
{
    private const int SpareSteps = 2;

    public static Html Draw(MarketPage page, string run, SubmissionTerms terms, Registration resource, Resource? offer)
    {
        var address = page.Url("offers", ("run", run), ("resource", resource.Id));
        var start = offer?.Commitment;
        var stepCount = Math.Min(terms.Limits.MaxEnergySteps, (offer?.Energy.Count ?? 1) + SpareSteps);
        var steps = Enumerable.Range(0, stepCount).Select(i => Forms.Group(
            $"Energy step {i + 1}",
            Forms.Series($"energy.{i}.upToMw", "Up to", "MW", offer?.Energy.ElementAtOrDefault(i)?.UpToMw),
            Forms.Series($"energy.{i}.price", "Price", Figures.EnergyPrice, offer?.Energy.ElementAtOrDefault(i)?.Price)));
        var reserves = resource.Certifications.Select(
            certified => (certified.Key, certified.Value.Mw, Offer: offer?.Reserves.GetValueOrDefault(certified.Key)))
            .Select(product => Forms.Group(
                $"{product.Key}, certified for {Figures.Mw(product.Mw)}",
                Forms.Series($"reserves.{Forms.Key(product.Key)}.mw", "For sale", "MW", product.Offer?.Mw),
                Forms.Series($"reserves.{Forms.Key(product.Key)}.price", "Price", Figures.ReservePrice, product.Offer?.Price),
                Forms.Series($"reserves.{Forms.Key(product.Key)}.selfProvidedMw", "Self-provided", "MW", product.Offer?.SelfProvidedMw)));
        Html[] fields =
        [
            Forms.Group(
                "Limits",
                Forms.Series("minMw", "Minimum", "MW", offer?.MinMw),
                Forms.Series("maxMw", "Maximum", "MW", offer?.MaxMw ?? resource.CapacityMw, required: true),
                Forms.Series("rampMwPerMinute", "Ramp", "MW per minute", offer?.RampMwPerMinute),
                Forms.Series("selfScheduleMw", "Self-scheduled", "MW", offer?.SelfScheduleMw)),
            .. steps,
            .. reserves,
            Html.If(resource.Kind == ResourceKind.Storage, () => Forms.Group(
                "Store",
                Forms.Series("storage.maxMwh", "Holds", "MWh", offer?.Storage?.MaxMwh, required: true),
                Forms.Number("storage.initialMwh", "Begins with", "MWh", offer?.Storage?.InitialMwh, required: false),
                Forms.Series("storage.maxChargeMw", "Charges at up to", "MW", offer?.Storage?.MaxChargeMw),
                Forms.Series("storage.chargePrice", "Bid to charge", Figures.EnergyPrice, offer?.Storage?.ChargePrice))),
            Html.If(resource.Kind == ResourceKind.Generator, () => Forms.Group(
                "Starting and stopping, unless it is always online",
                Forms.Series("commitment.startupCost", "Start-up", "$", start?.StartupCost),
                Forms.Series("commitment.noLoadCost", "No-load", "$ per hour", start?.NoLoadCost),
                Forms.Number("commitment.minUpHours", "Least time online", "hours", start?.MinUpHours, required: false),
                Forms.Number("commitment.minDownHours", "Least time offline", "hours", start?.MinDownHours, required: false))),
        ];

        // A product that is no longer certified would be refused, and has no field to clear.
        var stored = offer ?? resource.Stamp(SubmissionIntake.Blank(resource.Id));
        var allowed = stored.Reserves.Where(reserve => resource.Certifications.ContainsKey(reserve.Key)).ToDictionary();
        var basis = RecordWriter.Write(stored with { Reserves = allowed }, omitDefaults: true);
        return $"{Forms.Form($"PUT {address}", "Send the offer", fields, basis)}{Html.If(
            offer is not null, () => Forms.Folded($"DELETE {address}", "Withdraw the offer"))}";
    }
}
