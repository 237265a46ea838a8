using System.ComponentModel;

namespace Headroom.Admin;

public sealed record ClockAcceptance(
    [property: Description("The time by a clock that you trust. The system clock must agree with it to two minutes.")] DateTimeOffset Now,
    [property: Description("Why, for the log of staff actions.")] string Reason);
