using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Names a row or a penalty. Periods count from 0 here.</summary>
internal readonly record struct RowKey(ConstraintKind Kind, string Subject, int Period, string? Detail = null);

/// <summary>What it costs to break one or more rows: steps of so many MW at a price.</summary>
internal sealed class Relief(RowKey key, params (double Mw, double Price)[] steps)
{
    public RowKey Key => key;

    public IReadOnlyList<(double Mw, double Price)> Steps => steps;

    public static Relief At(RowKey key, double price) => new(key, (double.PositiveInfinity, price));
}

/// <summary>
/// A rule that ties resources together: bounds on a weighted sum of one period's commodities. It belongs to no one model.
/// </summary>
/// <param name="coefficients">By commodity; it may stop short after the buses.</param>
internal sealed class MarketRow(RowKey key, double[] coefficients)
{
    public RowKey Key => key;

    public ConstraintKind Kind => key.Kind;

    public string Subject => key.Subject;

    public int Period => key.Period;

    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>Null if the row is never broken. Only a row with one bound has a relief.</summary>
    public Relief? Relief { get; init; }

    /// <summary>For a limit after outages: the contingencies whose flows it is the mean of.</summary>
    public string[] Outages { get; init; } = [];

    /// <summary>For a row that bounds an island's losses from below.</summary>
    public LossTangent? Tangent { get; init; }

    /// <summary>For a cut of a contingency that loses supply: the shadow prices that it was made from.</summary>
    public OutagePrices? OutagePrices { get; init; }

    /// <summary>Confines the coefficients, which several islands may then share, to the buses of one.</summary>
    public (int[] Of, int Index)? Island { get; init; }

    /// <summary>What a MW of relief adds to the row.</summary>
    public double ReliefCoefficient => (double.IsFinite(Lower) ? 1.0 : -1.0) / Math.Max(1, Outages.Length);

    public double Coefficient(int commodity) =>
        commodity >= coefficients.Length || (Island is var (of, index) && of[commodity] != index) ? 0 : coefficients[commodity];

    /// <summary>Whether energy anywhere counts in it.</summary>
    public bool WeighsEnergy(Problem problem) =>
        coefficients.AsSpan(0, Math.Min(coefficients.Length, problem.Grid.Buses.Length)).ContainsAnyExcept(0);

    public double Activity(double[] amounts)
    {
        if (Island is null)
        {
            return Dense.Dot(coefficients, amounts);
        }

        var sum = 0.0;
        for (var commodity = 0; commodity < coefficients.Length; commodity++)
        {
            sum += amounts[commodity] == 0 ? 0 : Coefficient(commodity) * amounts[commodity];
        }

        return sum;
    }

    public void AddTo(double[] prices, double shadowPrice)
    {
        if (Island is null)
        {
            Dense.AddMultiple(prices, shadowPrice, coefficients);
            return;
        }

        for (var commodity = 0; commodity < coefficients.Length; commodity++)
        {
            prices[commodity] += shadowPrice * Coefficient(commodity);
        }
    }
}
