namespace Headroom.Market;

/// <summary>
/// An id that enters a running market has no control character: a database may refuse one, and a log or a terminal obey it. Ids that are
/// already stored, and those of case files, stay as they are.
/// </summary>
internal static class NewIdChecks
{
    public static void NewId(this FieldChecks check, string field, string id)
    {
        check.Id(field, id);
        check.Printable(field, id);
    }

    /// <summary>Checks the characters of those that are not yet known.</summary>
    public static void NewIds(this FieldChecks check, string list, IEnumerable<string> ids, IEnumerable<string> known)
    {
        foreach (var (index, id) in ids.Index().Where(one => one.Item.Any(char.IsControl) && !known.Contains(one.Item)))
        {
            check.Printable($"{list}[{index}]", id);
        }
    }

    private static void Printable(this FieldChecks check, string field, string id)
    {
        if (id.Any(char.IsControl))
        {
            check.Refuse(field, $"must not hold a control character, but has U+{(int)id.First(char.IsControl):X4}.");
        }
    }
}
