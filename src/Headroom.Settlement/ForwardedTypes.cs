using System.Runtime.CompilerServices;
using Headroom.Settlement;

// The audit and the file formats read a day too, so its record lives in Headroom.Market. Programs built against 0.1 look for it here.
[assembly: TypeForwardedTo(typeof(ClearedRun))]
[assembly: TypeForwardedTo(typeof(DayRecord))]
