namespace Headroom.Market.Passes;

/// <summary>
/// The conduct test of an energy curve. It is cut wherever it or its reference changes step, so that no choice of steps or slopes hides
/// a dear MW behind a cheap one.
/// </summary>
internal static class EnergyConduct
{
    /// <summary>One period's curve, with the reference in place of each piece that fails at either end. It is never empty.</summary>
    /// <param name="thresholds">Null leaves the period untested.</param>
    /// <param name="failures">Gets the pieces that fail.</param>
    public static List<Piece> Curve(Resource offer, int t, MitigationThresholds? thresholds, List<FailedFigure> failures)
    {
        var startMw = Math.Min(0, offer.MinMw[t]);
        var sent = Pieces(offer.Energy, startMw, t);
        if (sent.Count == 0 || thresholds is null)
        {
            return sent.Count > 0 ? sent : [new Piece(startMw, startMw, 0, 0)];
        }

        var last = offer.Reference!.Energy[^1];
        var lastPrice = (last.EndPrice ?? last.Price)[t];
        var fair = Pieces(offer.Reference.Energy, startMw, t);
        fair.Add(new Piece(fair.Count > 0 ? fair[^1].ToMw : startMw, double.PositiveInfinity, lastPrice, lastPrice));

        var endsMw = sent.Concat(fair).Select(piece => piece.ToMw).Append(offer.MaxMw[t]).Where(mw => mw > startMw && mw <= sent[^1].ToMw);
        var curve = new List<Piece>();
        foreach (var toMw in endsMw.Distinct().Order())
        {
            var fromMw = curve.Count > 0 ? curve[^1].ToMw : startMw;
            var piece = Within(sent, fromMw, toMw);
            var reference = Within(fair, fromMw, toMw);
            if (fromMw < offer.MaxMw[t] && Failure(piece, reference, thresholds) is { } failure)
            {
                failures.Add(failure);
                piece = Replaced(piece, reference, floor: curve.Count > 0 ? curve[^1].EndPrice : double.NegativeInfinity);
            }

            curve.Add(piece);
        }

        return failures.Count > 0 ? curve : sent;
    }

    /// <summary>Each period's curve as one list of steps. A period with fewer pieces ends in steps of no width.</summary>
    public static EnergyStep[] Steps(List<List<Piece>> curves) =>
    [
        .. Enumerable.Range(0, curves.Max(curve => curve.Count)).Select(index =>
        {
            var pieces = curves.ConvertAll(curve => index < curve.Count ? curve[index] : curve[^1] with { Price = curve[^1].EndPrice });
            Series Each(Func<Piece, double> figure) => Series.From(pieces.Count, t => figure(pieces[t]));
            return new EnergyStep
            {
                UpToMw = Each(piece => piece.ToMw),
                Price = Each(piece => piece.Price),
                EndPrice = pieces.Exists(piece => piece.EndPrice != piece.Price) ? Each(piece => piece.EndPrice) : default(Series?),
            };
        }),
    ];

    private static FailedFigure? Failure(Piece piece, Piece reference, MitigationThresholds thresholds) =>
        new[] { (Offered: piece.Price, Fair: reference.Price), (Offered: piece.EndPrice, Fair: reference.EndPrice) }
            .Select(end => new FailedFigure("energy", end.Offered, end.Fair, thresholds.PriceLimit(end.Fair))
            {
                FromMw = piece.FromMw,
                ToMw = piece.ToMw,
            })
            .LastOrDefault(end => end.Offered > end.Limit + Conduct.Rounding);

    /// <summary>At each end: price′ = min(offer, max(reference, the price before it))</summary>
    private static Piece Replaced(Piece piece, Piece reference, double floor)
    {
        var price = Math.Min(piece.Price, Math.Max(reference.Price, floor));
        return piece with { Price = price, EndPrice = Math.Min(piece.EndPrice, Math.Max(reference.EndPrice, price)) };
    }

    private static Piece Within(List<Piece> curve, double fromMw, double toMw)
    {
        var whole = curve.Find(piece => toMw <= piece.ToMw);
        return new Piece(fromMw, toMw, whole.PriceAt(fromMw), whole.PriceAt(toMw));
    }

    private static List<Piece> Pieces(IReadOnlyList<EnergyStep> steps, double fromMw, int t)
    {
        var pieces = new List<Piece>();
        foreach (var step in steps)
        {
            if (step.UpToMw[t] > fromMw)
            {
                pieces.Add(new Piece(fromMw, step.UpToMw[t], step.Price[t], (step.EndPrice ?? step.Price)[t]));
                fromMw = step.UpToMw[t];
            }
        }

        return pieces;
    }

    internal readonly record struct Piece(double FromMw, double ToMw, double Price, double EndPrice)
    {
        public double PriceAt(double mw) => mw == ToMw ? EndPrice : Price + ((EndPrice - Price) * (mw - FromMw) / (ToMw - FromMw));
    }
}
