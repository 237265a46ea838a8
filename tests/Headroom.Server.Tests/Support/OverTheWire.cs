using Orleans.Serialization;

namespace Headroom.Server.Tests;

/// <summary>
/// Makes every call to a market's grains travel as it would between two silos. Within one silo Orleans hands records over as they are,
/// which would hide any that cannot be sent or that lose something on the way.
/// </summary>
internal sealed class OverTheWire(Serializer serializer) : IOutgoingGrainCallFilter
{
    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        if (context.InterfaceMethod?.DeclaringType?.Assembly != typeof(Grains.MarketClock).Assembly)
        {
            await context.Invoke();
            return;
        }

        for (var index = 0; index < context.Request.GetArgumentCount(); index++)
        {
            context.Request.SetArgument(index, Carried(context.Request.GetArgument(index))!);
        }

        await context.Invoke();
        context.Result = Carried(context.Result);
    }

    private object? Carried(object? value) =>
        value is null or CancellationToken ? value : serializer.Deserialize<object>(serializer.SerializeToArray(value));
}
