namespace Headroom.Market;

/// <summary>Checks the fields under one path of a case, and collects what is wrong.</summary>
internal readonly record struct FieldChecks(List<InputProblem> Problems, int Periods, string Path = "")
{
    public const int MostProblems = 100;

    /// <summary>How far two figures that should be equal may differ after rounding.</summary>
    public static double Rounding(double figure) => 1e-9 * Math.Max(1, Math.Abs(figure));

    public FieldChecks At(string field) => this with { Path = Name(field) };

    public void Refuse(string field, string message)
    {
        if (Problems.Count < MostProblems)
        {
            Problems.Add(new InputProblem(Name(field), message));
        }
    }

    public void Require(bool holds, string field, string message)
    {
        if (!holds)
        {
            Refuse(field, message);
        }
    }

    public void Mw(string field, Series? value) => Between(field, value, 0, CaseLimits.Mw);

    public void SignedMw(string field, Series? value) => Between(field, value, -CaseLimits.Mw, CaseLimits.Mw);

    public void Mwh(string field, Series? value) => Between(field, value, 0, CaseLimits.Mwh);

    public void Price(string field, Series? value) => Between(field, value, -CaseLimits.Price, CaseLimits.Price);

    public void Cost(string field, Series? value) => Between(field, value, 0, CaseLimits.Price);

    public void Duration(string field, double? value) => Between(field, value, 0, CaseLimits.Hours);

    /// <summary>Also checks that a list has one figure per period.</summary>
    public void Between(string field, Series? value, double least, double most)
    {
        if (value is not { } series)
        {
            return;
        }

        if (!Fits(series))
        {
            Refuse(field, $"lists {series.Length} figures, but periods is {Periods}. Give one number, or a list with one per period.");
            return;
        }

        for (var t = 0; t < (series.Length ?? 1); t++)
        {
            if (!(series[t] >= least && series[t] <= most))
            {
                var rule = !double.IsFinite(series[t]) ? "is not a finite number"
                    : series[t] < 0 && least == 0 ? "must not be negative"
                    : $"must lie between {least} and {most}";
                Refuse(field, $"{series[t]}{When(t, series, series)} {rule}.");
                return;
            }
        }
    }

    /// <summary>Refuses the first period in which two figures break a rule. Lists of the wrong length are reported elsewhere.</summary>
    /// <param name="fault">Words for what is wrong with a pair, or null.</param>
    public void Compare(string field, Series? value, Series? other, Func<double, double, string?> fault)
    {
        if (value is not { } left || other is not { } right || !Fits(left) || !Fits(right))
        {
            return;
        }

        for (var t = 0; t < (left.Length ?? right.Length ?? 1); t++)
        {
            if (fault(left[t], right[t]) is { } words)
            {
                Refuse(field, $"{left[t]}{When(t, left, right)} {words}.");
                return;
            }
        }
    }

    public void AtMost(string field, Series? value, string otherField, Series? other) =>
        Compare(field, value, other, (figure, limit) => figure > limit ? $"is above {otherField}, {limit}" : null);

    public void NeverFalls(string field, Series? value, Series? before, string rule) =>
        Compare(field, value, before, (next, last) => next < last - Rounding(last) ? $"falls below the {last} before it: {rule}" : null);

    public void NeverRises(string field, Series? value, Series? before, string rule) =>
        Compare(field, value, before, (next, last) => next > last + Rounding(last) ? $"rises above the {last} before it: {rule}" : null);

    public void Zero(string field, Series value, string rule) =>
        Compare(field, value, 0, (figure, _) => figure != 0 ? $"must be 0: {rule}" : null);

    public void OnePerPeriod<T>(string field, IReadOnlyList<T>? states)
    {
        if (states is not null && states.Count != Periods)
        {
            Refuse(field, $"lists {states.Count} states, but periods is {Periods}.");
        }
    }

    public bool Fits(Series series) => series.Length is null || series.Length == Periods;

    public void Member<T>(string field, T value)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            Refuse(field, $"{value} is not one of its choices.");
        }
    }

    public void Id(string field, string id)
    {
        if (string.IsNullOrWhiteSpace(id))
        {
            Refuse(field, "must not be blank.");
        }
        else if (id.Length > CaseLimits.IdLength)
        {
            Refuse(field, $"'{id[..20]}…' has {id.Length} characters; the limit is {CaseLimits.IdLength}.");
        }
    }

    /// <summary>Checks that ids are well formed and new, and returns them along with those already taken.</summary>
    public HashSet<string> Ids(string list, IEnumerable<string> ids, HashSet<string>? taken = null)
    {
        taken ??= [];
        foreach (var (index, id) in ids.Index())
        {
            Id($"{list}[{index}]", id);
            if (!taken.Add(id))
            {
                Refuse($"{list}[{index}]", $"duplicate id '{id}'. Each id may be used once.");
            }
        }

        return taken;
    }

    public void Known(string field, string id, IReadOnlySet<string> known, string what)
    {
        if (!known.Contains(id))
        {
            Refuse(field, $"unknown {what} '{id}'.");
        }
    }

    /// <summary>A list of references that is not empty and names nothing twice.</summary>
    public void AllKnown(string field, IEnumerable<string> ids, IReadOnlySet<string> known, string what)
    {
        var seen = new HashSet<string>();
        foreach (var id in ids)
        {
            Known(field, id, known, what);
            if (!seen.Add(id))
            {
                Refuse(field, $"duplicate {what} '{id}'.");
            }
        }

        Require(seen.Count > 0, field, $"must name at least one {what}.");
    }

    private static string When(int t, Series left, Series right) => (left.Length ?? right.Length) is null ? "" : $" in period {t + 1}";

    private string Name(string field) => Path.Length == 0 ? field : field.Length == 0 ? Path : $"{Path}.{field}";
}
