using System.CommandLine;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Server;

namespace Headroom.Cli;

internal static class KeyTasks
{
    public static void AddTo(AdminCommand admin)
    {
        var holder = new Argument<string>("HOLDER") { Description = "A coordinator's id or, with --role, a person's name." };
        var role = Flag.Choice<Role>("--role", "What the key may do (default: participant).");
        var expires = Flag.Instant("--expires", "When it stops working (default: never).");
        admin.AddForMarket(new("issue-key", "Issues a key and prints it, this once.") { holder, role, expires }, async (parsed, market) =>
        {
            var name = parsed.GetRequiredValue(holder);
            var chosen = parsed.GetValue(role) ?? Role.Participant;
            var key = await market.IssueKeyAsync(new(name, chosen, chosen == Role.Participant ? name : null, parsed.GetValue(expires)));
            Console.WriteLine(key.Secret);
        });

        admin.AddForMarket(new("keys", "Lists a market's keys, without their secrets."), async (_, market) =>
            new TextTable("Keys", "Id", "Holder", "Role", "Coordinator", "Expires") { TextColumns = 5 }.Print(
                await market.GetAsync<IReadOnlyList<KeyView>>("keys"),
                key => [key.Id, key.Name, EnumNames.Of(key.Role), key.Coordinator ?? "", $"{key.Expires:u}"]));

        var id = new Argument<string>("ID") { Description = "As 'headroom admin keys' lists it." };
        admin.AddForMarket(new("revoke-key", "Revokes a key and ends its open streams.") { id }, (parsed, market) =>
            market.DeleteAsync($"keys/{Uri.EscapeDataString(parsed.GetRequiredValue(id))}"));
    }
}
