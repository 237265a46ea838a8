using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class MitigationMessages
{
    public static V1.Mitigation ToMessage(this Mitigation mitigation) => new()
    {
        Period = mitigation.Period,
        Reason = mitigation.Reason,
        Figures =
        {
            mitigation.Figures.Select(figure => new V1.ReplacedFigure
            {
                Field = figure.Field,
                Offered = figure.Offered,
                Reference = figure.Reference,
                Limit = figure.Limit,
                FromMw = figure.FromMw,
                ToMw = figure.ToMw,
            }),
        },
    };

    public static V1.ReferenceOffer ToMessage(this ReferenceOffer reference) => new()
    {
        Energy =
        {
            reference.Energy.Select(step =>
                new V1.EnergyStep
                {
                    UpToMw = step.UpToMw.ToMessage(),
                    Price = step.Price.ToMessage(),
                    EndPrice = step.EndPrice?.ToMessage(),
                }),
        },
        Reserves =
        {
            reference.Reserves.ToDictionary(one => one.Key, one => new V1.ReserveOffer
            {
                Mw = one.Value.Mw?.ToMessage(),
                Price = one.Value.Price.ToMessage(),
                EnergyPrice = one.Value.EnergyPrice?.ToMessage(),
            }),
        },
        MinMw = reference.MinMw?.ToMessage(),
        MaxMw = reference.MaxMw?.ToMessage(),
        RampMwPerMinute = reference.RampMwPerMinute?.ToMessage(),
        StartupCost = reference.Commitment?.StartupCost?.ToMessage(),
        StartupTiers =
        {
            reference.Commitment?.StartupTiers
                .Select(tier => new V1.StartupTier { OfflineHours = tier.OfflineHours, Cost = tier.Cost.ToMessage() })
                ?? [],
        },
        NoLoadCost = reference.Commitment?.NoLoadCost?.ToMessage(),
        MinUpHours = reference.Commitment?.MinUpHours,
        MinDownHours = reference.Commitment?.MinDownHours,
        StartMinutes = reference.Commitment?.StartMinutes,
    };
}
