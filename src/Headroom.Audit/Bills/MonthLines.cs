using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>The close of a month, from docs/month-end.md: each coordinator's lines, and then what each account is left with.</summary>
internal static class MonthLines
{
    private const decimal Cent = 0.01m;

    public static void Check(MonthRecord month, List<LedgerLine> lines, Findings findings)
    {
        void Require(bool holds, string subject, string fault)
        {
            if (!holds)
            {
                findings.Add(FindingKind.Settlement, subject, null, fault);
            }
        }

        foreach (var line in lines)
        {
            Require(line.Amount == ToCent(line.Quantity * line.Price), line.Party.Id, $"{line.Charge} is not its quantity × its price.");
            var isOfMonth = line.Stage == SettlementStage.Month && line.Start == month.Start && line.End == month.End;
            Require(isOfMonth, line.Party.Id, $"{line.Charge} is not for the month.");
        }

        var billed = lines.GroupBy(line => (line.Party, line.Charge, line.Subject))
            .ToDictionary(same => same.Key, same => same.Sum(line => line.Amount));
        decimal Take(Party party, string charge, string subject, decimal due, bool withinACent = false)
        {
            billed.Remove((party, charge, subject), out var amount);
            var holds = withinACent ? Math.Abs(amount - due) < Cent : amount == due;
            Require(holds, party.Id, $"{$"{charge} {subject}".Trim()} comes to {amount:0.00}, but should come to {due:0.00####}.");
            return amount;
        }

        var revenue = -month.Purchases.Sum(bought =>
            Take(new Party(bought.Coordinator), Charges.RightPurchase, bought.Id, ToCent(-Figure(bought.Mwh) * Figure(bought.Price))));
        var demand = month.DemandMwh.Where(own => own.Value > 0).ToDictionary(own => new Party(own.Key), own => Figure(own.Value));
        var totalMwh = demand.Values.Sum();
        if (totalMwh < (decimal)DueLines.NoMwh)
        {
            Take(Party.Account(Accounts.RightsAuction), Accounts.RightsAuction, "", revenue);
        }
        else
        {
            var surplus = revenue + month.Balances.Values.Sum();
            var fee = 0m;
            foreach (var (party, mwh) in demand)
            {
                Take(party, Charges.SurplusReturn, "", surplus * mwh / totalMwh, withinACent: true);
                fee -= Take(party, Charges.OperatorFee, "", ToCent(-mwh * Figure(month.FeePerMwh)));
            }

            Take(Party.Account(Accounts.Fee), Accounts.Fee, "", fee);
            foreach (var (account, dollars) in month.Balances)
            {
                Take(Party.Account(account), account, "", -dollars);
            }
        }

        foreach (var ((party, charge, _), amount) in billed)
        {
            Require(amount == 0, party.Id, $"{charge} comes to {amount:0.00}, but no such line is due.");
        }

        Require(lines.Sum(line => line.Amount) == 0, "month", "its lines do not sum to 0.");
    }

    private static decimal Figure(double value) => decimal.Round((decimal)value, 9, MidpointRounding.AwayFromZero);

    private static decimal ToCent(decimal dollars) => decimal.Round(dollars, 2, MidpointRounding.AwayFromZero);
}
