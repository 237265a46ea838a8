namespace Headroom.Operations;

/// <summary>What an offer to a running market must respect, beyond the rules of a case.</summary>
internal static class OfferRules
{
    /// <exception cref="InputException">With every problem found. Fields are named from <c>offer</c>.</exception>
    public static void Check(Resource offer, Registration registration, SubmissionTerms terms, DateTimeOffset now)
    {
        var problems = CaseValidation.Problems(offer, terms.Run?.Periods ?? 1, terms.Products);
        if (problems.Count == 0)
        {
            var bounds = new OfferBounds(registration, terms.Limits);
            bounds.Cut(offer);
            problems = [.. Prices(offer, terms), .. bounds.Breaches, .. Standing(offer, registration, terms, now)];
        }

        if (problems.Count > 0)
        {
            throw new InputException([.. problems.Select(problem => problem with { Field = $"offer.{problem.Field}".TrimEnd('.') })]);
        }
    }

    private static IEnumerable<InputProblem> Prices(Resource offer, SubmissionTerms terms)
    {
        var limits = terms.Limits;
        if (offer.Energy.Count > limits.MaxEnergySteps)
        {
            yield return new("energy", $"has {offer.Energy.Count} steps; this market allows {limits.MaxEnergySteps}.");
            yield break;
        }

        string? Energy(Series? price) => Outside(price, limits.MinEnergyPrice, limits.MaxEnergyPrice);
        foreach (var (index, step) in offer.Energy.Index())
        {
            if (Energy(step.Price) is { } start)
            {
                yield return new($"energy[{index}].price", start);
            }

            if (Energy(step.EndPrice) is { } end)
            {
                yield return new($"energy[{index}].endPrice", end);
            }
        }

        foreach (var (product, reserve) in offer.Reserves)
        {
            if (Outside(reserve.Price, -limits.ReserveCap(product), limits.ReserveCap(product)) is { } held)
            {
                yield return new($"reserves.{product}.price", held);
            }

            foreach (var problem in Steps(product, reserve, terms))
            {
                yield return problem;
            }

            if (Energy(reserve.EnergyPrice) is { } called)
            {
                yield return new($"reserves.{product}.energyPrice", called);
            }
        }

        if (Energy(offer.Storage?.ChargePrice) is { } charging)
        {
            yield return new("storage.chargePrice", charging);
        }
    }

    private static IEnumerable<InputProblem> Steps(string product, ReserveOffer reserve, SubmissionTerms terms)
    {
        var field = $"reserves.{product}.steps";
        var cap = terms.Limits.ReserveCap(product);
        var most = terms.Design == AuctionDesign.CoOptimised ? terms.Limits.MaxEnergySteps : 0;
        return reserve.Steps.Count > most
            ? [new(field,
                $"has {reserve.Steps.Count} steps; this market allows {most}{(most == 0 ? ", since it holds reserve auctions" : "")}.")]
            : reserve.Steps.Select((step, index) => Outside(step.Price, -cap, cap) is { } breach
                ? new InputProblem($"{field}[{index}].price", breach)
                : null).OfType<InputProblem>();
    }

    /// <summary>Whether this resource may offer this much of these things at all.</summary>
    private static IEnumerable<InputProblem> Standing(Resource offer, Registration registration, SubmissionTerms terms, DateTimeOffset now)
    {
        var periods = Enumerable.Range(0, terms.Run?.Periods ?? 1);
        if (offer.Virtual && (!terms.Limits.VirtualBids || terms.Run is { Timeframe: not Timeframe.DayAhead }))
        {
            yield return new(
                "", terms.Limits.VirtualBids ? "a virtual bid is for the day-ahead market only." : "this market takes no virtual bids.");
        }

        if (terms.Run?.IsDeviationMarket() == true && registration.Kind != ResourceKind.Generator)
        {
            yield return new("", "only a generator may offer to the deviation market.");
        }

        foreach (var (product, reserve) in offer.Reserves)
        {
            double Mw(int t) => reserve.ForSaleMw(t) + reserve.SelfProvidedMw[t];
            var field = $"reserves.{product}";
            if (!registration.Certifications.TryGetValue(product, out var certified))
            {
                yield return new(field, $"'{registration.Id}' is not certified for '{product}'.");
            }
            else if (periods.Max(Mw) > certified.Mw)
            {
                yield return new(field, $"{periods.Max(Mw)} MW offered and self-provided is above the certified {certified.Mw} MW.");
            }
            else if (certified.Until is { } until && periods.Any(t => Mw(t) > 0 && until < (terms.Run?.StartOf(t + 1) ?? now)))
            {
                yield return new(field, $"the certification for '{product}' lapses at {until:u}, before this offer ends.");
            }
        }
    }

    /// <summary>Words for the first figure that is out of bounds, or null.</summary>
    private static string? Outside(Series? price, double floor, double cap)
    {
        for (var t = 0; price is { } series && t < (series.Length ?? 1); t++)
        {
            if (series[t] > cap || series[t] < floor)
            {
                var breach = series[t] > cap ? $"above this market's cap of {cap}" : $"below this market's floor of {floor}";
                return $"{series[t]} is {breach}.";
            }
        }

        return null;
    }
}
