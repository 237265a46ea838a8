using Headroom.Market;

namespace Headroom.Formats;

/// <summary>mpc.branch, mpc.dcline and mpc.if.</summary>
internal sealed class MatpowerNetwork
{
    private const string NoInterface = "Interfaces with no limits or no branch in service were left out";

    private readonly MatpowerFile file;

    /// <summary>By row; null for a branch that is left out.</summary>
    private readonly List<Branch?> rows;

    /// <summary>The ends of the first branch between each pair of buses.</summary>
    private readonly HashSet<(double From, double To)> directions = [];

    public MatpowerNetwork(MatpowerFile file, DcModel model)
    {
        this.file = file;
        var listed = file.Required("branch").Rows;
        foreach (var row in listed)
        {
            if (!directions.Contains((row[2], row[1])))
            {
                directions.Add((row[1], row[2]));
            }
        }

        rows = [.. listed.Select(
            (row, i) => file.InService($"l{i + 1}", row[11], row, 1, 2) ? Branch($"l{i + 1}", row, model) : null)];
    }

    public IReadOnlyList<Branch> Branches => [.. rows.OfType<Branch>()];

    public IReadOnlyList<DcLine> DcLines()
    {
        var (lines, costs) = (file.Optional("dcline")?.Rows ?? [], file.Optional("dclinecost"));
        if (costs is not null && costs.Rows.Count != lines.Count)
        {
            throw costs.Refuse($"has {costs.Rows.Count} rows for {lines.Count} DC lines.");
        }

        var inService = lines.Index().Where(line => file.InService($"dc{line.Index + 1}", line.Item[3], line.Item, 1, 2));
        return [.. inService.Select(line => DcLine($"dc{line.Index + 1}", line.Item, costs?.Rows[line.Index]))];
    }

    public IReadOnlyList<BranchInterface> Interfaces()
    {
        var members = (file.Optional("if.map")?.Rows ?? []).ToLookup(row => row.Whole(1));
        var interfaces = new List<BranchInterface>();
        foreach (var limits in file.Optional("if.lims")?.Rows ?? [])
        {
            var weights = new Dictionary<string, double>();
            foreach (var member in members[limits.Whole(1)])
            {
                // A negative index reverses the branch.
                var index = Math.Abs(member.Whole(2)) - 1;
                var branch = index >= 0 && index < rows.Count ? rows[index] : throw member.Refuse($"names unknown branch {member[2]}.");
                if (branch is not null)
                {
                    weights[branch.Id] = weights.GetValueOrDefault(branch.Id) + Math.Sign(member[2]);
                }
            }

            if (weights.Count == 0)
            {
                file.Warnings.Add(NoInterface, $"if{limits[1]}");
            }
            else
            {
                interfaces.Add(new() { Id = $"if{limits[1]}", Branches = weights, MinMw = limits.Limit(2), MaxMw = limits.Limit(3) });
            }
        }

        foreach (var unlimited in members.Where(member => !interfaces.Exists(limit => limit.Id == $"if{member.Key}")))
        {
            file.Warnings.Add(NoInterface, $"if{unlimited.Key}");
        }

        return interfaces;
    }

    private DcLine DcLine(string id, MatlabRow row, MatlabRow? cost)
    {
        var fixedLoss = row[16];
        var factor = row[17];

        // MATPOWER applies a negative limit to what To receives: flow × (1 − factor) − fixed loss.
        double? AtFrom(double? limit) => limit < 0 && factor < 1 ? (limit + fixedLoss) / (1 - factor) : limit;
        var least = Math.Max(-CaseLimits.Mw, AtFrom(row.Limit(10)) ?? -CaseLimits.Mw);
        var runsBackwards = factor > 0 && least < 0;
        if (runsBackwards)
        {
            file.Warnings.Add("DC lines keep MATPOWER's rule for losses, by which they make energy if they run backwards", id);
        }

        return new DcLine
        {
            Id = id,
            From = $"{row.Whole(1)}",
            To = $"{row.Whole(2)}",
            MinMw = least,
            MaxMw = Math.Max(-CaseLimits.Mw, AtFrom(row.Limit(11)) ?? CaseLimits.Mw),
            FixedLossMw = fixedLoss,
            LossFactor = factor,
            SignedLoss = runsBackwards ? true : null,
            Price = cost is null ? 0
                : cost[1] == 2 && MatpowerGenerators.Polynomial(cost) is (0, var price, 0) ? price
                : throw cost.Refuse("must be a plain price per MWh: a polynomial with only a linear term."),
        };
    }

    private Branch? Branch(string id, MatlabRow row, DcModel model)
    {
        var (r, x, tap) = (row[3], row[4], row[9] == 0 ? 1 : row[9]);
        if (x == 0 && (model == DcModel.Matpower || r == 0))
        {
            throw row.Refuse($"({id}) has a reactance of zero.");
        }

        if (x == 0 || row[1] == row[2])
        {
            file.Warnings.Add("Branches that can carry no DC flow between two buses were left out", id);
            return null;
        }

        // PowerModels turns round a branch that opposes a parallel one, which refers its impedance to the other side of its tap.
        if (model == DcModel.PowerModels && tap != 1 && !directions.Contains((row[1], row[2])))
        {
            file.Warnings.Add("As in PowerModels, transformers that oppose a parallel branch have r and x scaled by their tap squared", id);
            r *= tap * tap;
            x *= tap * tap;
        }

        // A rating of 0 is no limit, and so are angle limits of 0 and 0.
        var limit = row.Limit(6) is { } rateA and not 0 ? rateA : (double?)null;
        var (least, most) = file.HasAngleLimits ? (row.Limit(12), row.Limit(13)) : (null, null);
        var hasAngles = least != 0 || most != 0;
        return new Branch
        {
            Id = id,
            From = $"{row.Whole(1)}",
            To = $"{row.Whole(2)}",
            Reactance = model == DcModel.Matpower ? x * tap : ((r * r) + (x * x)) / x,
            Resistance = r,
            PhaseShiftDegrees = model == DcModel.Matpower ? row[10] : 0,
            LimitMw = limit,
            EmergencyLimitMw = row.Limit(8) > limit ? row[8] : null,
            MinAngleDegrees = hasAngles && least > -360 ? least : null,
            MaxAngleDegrees = hasAngles && most < 360 ? most : null,
        };
    }
}
