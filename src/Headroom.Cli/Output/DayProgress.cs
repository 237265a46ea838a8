using Headroom.Market;

namespace Headroom.Cli;

/// <summary>A bar on standard error that shows how far the market's clock has come. In a log it is a line for each tenth.</summary>
internal sealed class DayProgress(Rulebook rulebook) : IDisposable
{
    private const int Width = 30;

    private int tenthsShown = -1;

    public void Report(DateTimeOffset now, double share)
    {
        var done = (int)(share * Width);
        var tenths = (int)(share * 10);
        var line =
            $"[{new string('#', done)}{new string('.', Width - done)}] {(int)(100 * share),3}%  {rulebook.LocalTime(now):yyyy-MM-dd HH:mm}";
        if (!Console.IsErrorRedirected)
        {
            Console.Error.Write($"\r{line}");
        }
        else if (tenths > tenthsShown)
        {
            Console.Error.WriteLine(line);
        }

        tenthsShown = tenths;
    }

    public void Dispose()
    {
        if (!Console.IsErrorRedirected && tenthsShown >= 0)
        {
            Console.Error.WriteLine();
        }

        tenthsShown = -1;
    }
}
