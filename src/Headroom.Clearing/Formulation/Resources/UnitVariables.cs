using System.Globalization;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A unit's terms in one model, each by period.</summary>
internal sealed class UnitVariables
{
    private readonly Dictionary<RowKey, Term> breaches = [];
    private Range columns;
    private double fixedCost;

    public UnitVariables(MarketModel model, Unit unit, bool?[] states)
    {
        Model = model;
        Unit = unit;
        columns = Program.Columns..Program.Columns;
        fixedCost = -Program.Offset;
        CommitmentFixed = states.All(state => state is not null);
        Term[] Terms() => new Term[unit.Periods];
        Online = Terms();
        Start = Terms();
        Stop = new Term[unit.Periods + 1];
        Output = Terms();
        OnlineReserve = [.. unit.Offers.Select(_ => Terms())];
        OfflineReserve = [.. unit.Offers.Select(_ => Terms())];
        for (var t = 0; t < unit.Periods; t++)
        {
            var before = OnlineBefore(t);
            var now = states[t] is { } state ? Term.Fixed(state) : Term.Of(Program.AddBinary());
            var known = before.IsConstant && now.IsConstant;
            Term Change() => known ? Term.Fixed(true) : Term.Of(Program.AddBinary());
            Online[t] = now;
            Start[t] = before.IsOne || now.IsZero ? default : Change();
            Stop[t] = before.IsZero || now.IsOne ? default : Change();
            if (!known)
            {
                // online[t] − online[t−1] = start[t] − stop[t]
                Program.Exactly(Sum.Of(now).Minus(before).Minus(Start[t]).Plus(Stop[t]), 0);
            }
        }
    }

    public MarketModel Model { get; }

    public LinearProgram Program => Model.Program;

    public Unit Unit { get; }

    /// <summary>
    /// Its whole commitment is known. It then gets exactly the published rows; otherwise it also gets rows that only tighten the
    /// relaxation.
    /// </summary>
    public bool CommitmentFixed { get; }

    public Term[] Online { get; }

    public Term[] Start { get; }

    /// <summary>1 in the first period offline. It has one more place than there are periods, which is 0.</summary>
    public Term[] Stop { get; }

    public Term[] Output { get; }

    /// <summary>By offer: reserve held while online.</summary>
    public Term[][] OnlineReserve { get; }

    /// <summary>By offer: reserve held while offline.</summary>
    public Term[][] OfflineReserve { get; }

    public StorageVariables[] Storage { get; set; } = [];

    /// <summary>Notes that all of its columns and costs have been added.</summary>
    public void Complete()
    {
        columns = columns.Start..Program.Columns;
        fixedCost += Program.Offset;
    }

    /// <summary>What it does in a solution in which its commitment is whole.</summary>
    public Plan PlanIn(double[] values)
    {
        double[] In(Term[] terms) => Array.ConvertAll(terms, term => term.In(values));
        double[] Held(Term[] running, Term[] stopped) => [.. In(running).Zip(In(stopped), (one, other) => one + other)];
        bool[] online = [.. In(Online).Select(share => share > 0.5)];
        return new Plan(Unit, online, In(Output), [.. OnlineReserve.Zip(OfflineReserve, Held)], Cost(values));
    }

    /// <summary>Its cost in a solution less what it earns at some prices, as <see cref="Plan.NetCost"/> counts them.</summary>
    /// <param name="startPrice">What it earns for each start.</param>
    public double NetCost(double[] values, double[][] prices, double startPrice)
    {
        var netCost = Cost(values);
        for (var t = 0; t < Unit.Periods; t++)
        {
            netCost -= Output[t].In(values) * Unit.EnergyPrice(prices[t]);
            netCost -= (Online[t].In(values) * prices[t][Unit.Presence]) + (Start[t].In(values) * startPrice);
            for (var k = 0; k < OnlineReserve.Length; k++)
            {
                netCost -= (OnlineReserve[k][t].In(values) + OfflineReserve[k][t].In(values)) * prices[t][Unit.Offers[k].Commodity];
            }
        }

        return netCost;
    }

    public Term OnlineBefore(int t) => t > 0 ? Online[t - 1] : Term.Fixed(Unit.InitiallyOnline);

    /// <summary>The online reserves that would raise its MW, or those that would lower them.</summary>
    public List<Term> Reserves(int t, bool raising) => Reserves(t, raising, sharingOnly: false);

    /// <summary>Those of them that share its headroom.</summary>
    public List<Term> SharingReserves(int t, bool raising) => Reserves(t, raising, sharingOnly: true);

    private double Cost(double[] values) => fixedCost + Dense.Dot(Program.Costs[columns], values.AsSpan(columns));

    private List<Term> Reserves(int t, bool raising, bool sharingOnly)
    {
        var terms = new List<Term>();
        for (var k = 0; k < OnlineReserve.Length; k++)
        {
            if (Unit.Offers[k].Raises == raising && !OnlineReserve[k][t].IsZero && (!sharingOnly || Unit.Offers[k].Product.SharesHeadroom))
            {
                terms.Add(OnlineReserve[k][t]);
            }
        }

        return terms;
    }

    /// <summary>Names a row, so that its shadow price is published.</summary>
    public void Publish(ConstraintKind kind, int t, int row, double minutes) =>
        Publish(kind, t, row, minutes.ToString(CultureInfo.InvariantCulture));

    public void Publish(ConstraintKind kind, int t, int row, string? detail = null)
    {
        if (row >= 0 && !Model.IsSearch)
        {
            Model.ResourceRows.Add((new RowKey(kind, Unit.Id, t, detail), row));
        }
    }

    /// <summary>How far a rule is broken, at the penalty: always 0 unless the unit is elastic.</summary>
    public Term Breach(ConstraintKind kind, int t, string? detail = null)
    {
        var key = new RowKey(kind, Unit.Id, t, detail);
        return Unit.Elastic ? breaches.GetOrAdd(key, () => Model.AddPenalty(key, Model.Problem.Case.Penalties.ResourceLimit[t])) : default;
    }
}
