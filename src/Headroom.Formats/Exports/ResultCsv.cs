using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A result as CSV files with one fact to a row. Periods are numbered from 1.</summary>
public static class ResultCsv
{
    public static void Write(string folder, MarketCase market, MarketResult result)
    {
        void Save(string name, string headings, IEnumerable<object?[]> rows) =>
            CsvFile.Write(Path.Join(folder, name), headings.Split(','), rows);

        var periods = result.Periods.Select((period, t) => (Number: t + 1, Result: period)).ToList();
        var awards = from period in periods
                     from resource in market.Resources
                     select (Period: period.Number, Resource: resource, Award: period.Result.Resources[resource.Id]);

        Save("prices.csv", "period,bus,lmp,energy,congestion,loss",
            from period in periods
            from bus in market.Buses.Concat(market.Nodes.Select(node => node.Id))
            let price = period.Result.PriceAt(bus)
            select new object?[] { period.Number, bus, price.Lmp, price.Energy, price.Congestion, price.Loss });
        Save("awards.csv", "period,resource,bus,coordinator,online,energyMw,storedMwh",
            from each in awards
            let resource = each.Resource
            select new object?[]
            {
                each.Period, resource.Id, resource.Bus, resource.Coordinator, each.Award.Online, each.Award.EnergyMw, each.Award.StoredMwh,
            });
        Save("reserves.csv", "period,resource,product,mw,selfProvidedMw,price,congestionPrice",
            from each in awards
            from reserve in each.Award.Reserves
            let held = reserve.Value
            select new object?[]
            {
                each.Period, each.Resource.Id, reserve.Key, held.Mw, held.SelfProvidedMw, held.Price, held.CongestionPrice,
            });
        Save("flows.csv", "period,kind,id,flowMw,shadowPrice",
            from period in periods
            from list in new[]
            {
                ("branch", period.Result.Branches), ("dcLine", period.Result.DcLines), ("interface", period.Result.Interfaces),
            }
            from line in list.Item2
            select new object?[] { period.Number, list.Item1, line.Key, line.Value.FlowMw, line.Value.ShadowPrice });
        Save("requirements.csv", "period,requirement,shortageMw,price",
            from period in periods
            from requirement in period.Result.Requirements
            select new object?[] { period.Number, requirement.Key, requirement.Value.ShortageMw, requirement.Value.Price });
        Save("violations.csv", "period,kind,subject,detail,mw,cost",
            from broken in result.Violations
            select new object?[] { broken.Period, broken.Kind, broken.Subject, broken.Detail, broken.Mw, broken.Cost });
        Save("statements.csv", "coordinator,charge,amount",
            from statement in result.Statements
            from charge in statement.Value
            select new object?[] { statement.Key, charge.Key, charge.Value });
        Save("accounts.csv", "account,amount", result.Accounts.Select(account => new object?[] { account.Key, account.Value }));
    }
}
