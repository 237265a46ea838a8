namespace Headroom.Operations;

/// <summary>Lets a create refuse an id that is in use, so that two operators cannot overwrite each other.</summary>
public static class NewOnly
{
    public static void Require(bool onlyNew, string what, IEnumerable<string> ids, IEnumerable<string> inUse)
    {
        if (onlyNew && ids.Intersect(inUse).FirstOrDefault() is { } id)
        {
            throw new RefusalException(Refusal.Conflict, $"The {what} '{id}' already exists. Choose another id, or replace it on purpose.");
        }
    }
}
