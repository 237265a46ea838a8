using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The variables of a case file. The fields of its struct are apart from plain variables, and match in any letter case.</summary>
internal sealed class MatlabWorkspace
{
    /// <summary>The plain variables that a version 1 file returns.</summary>
    private static readonly string[] Returned = ["baseMVA", "bus", "gen", "branch", "gencost"];

    private readonly OrderedDictionary<string, MatlabMatrix> fields = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, MatlabMatrix> plain = new(StringComparer.Ordinal);

    /// <summary>Variables that only serve a calculation.</summary>
    private readonly HashSet<string> working = [];

    private long values;

    public string StructName { get; set; } = "mpc";

    /// <summary>The tables are fields of a struct, as in version 2.</summary>
    public bool HasStruct => fields.ContainsKey("bus");

    /// <summary>A variable's name without its struct's.</summary>
    public string ShortName(string name) =>
        name.StartsWith(StructName + ".", StringComparison.OrdinalIgnoreCase) ? name[(StructName.Length + 1)..] : name;

    public void Set(string name, MatlabMatrix value) => Holder(name)[ShortName(name)] = value;

    public void SetConstant(string name, double value, int line)
    {
        plain[name] = new MatlabMatrix(name, line, [new MatlabRow(name, line, [value])]);
        working.Add(name);
    }

    public MatlabMatrix? Find(string name)
    {
        working.Add(name);
        return Holder(name).GetValueOrDefault(ShortName(name));
    }

    /// <summary>Counts figures that are read or worked out, so that a short file cannot ask for endless work.</summary>
    public void Count(long more, int line)
    {
        values += more;
        if (values > FileLimits.Values)
        {
            throw new InputException($"line {line}", $"the file holds more than the limit of {FileLimits.Values} values.");
        }
    }

    /// <summary>What describes the case, by name in any letter case.</summary>
    public OrderedDictionary<string, MatlabMatrix> Tables()
    {
        var tables = new OrderedDictionary<string, MatlabMatrix>(fields, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in plain.Where(variable => !working.Contains(variable.Key) || Returned.Contains(variable.Key)))
        {
            tables.TryAdd(name, value);
        }

        return tables;
    }

    private OrderedDictionary<string, MatlabMatrix> Holder(string name) => ShortName(name) == name ? plain : fields;
}
