using System.Runtime.ExceptionServices;

namespace Headroom.Clearing;

/// <summary>
/// Spreads independent pieces of work over so many threads. Each piece writes only its own results, so none depends on them.
/// </summary>
internal sealed class Workers(int threads)
{
    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads };

    public static Workers One { get; } = new(1);

    public void For(int pieces, Action<int> work)
    {
        var taken = -1;
        void Work(int thread)
        {
            for (int piece; (piece = Interlocked.Increment(ref taken)) < pieces;)
            {
                work(piece);
            }
        }

        if (threads == 1 || pieces < 2)
        {
            Work(0);
            return;
        }

        try
        {
            Parallel.For(0, Math.Min(threads, pieces), options, Work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    public T[] Each<T>(int pieces, Func<int, T> answer)
    {
        var answers = new T[pieces];
        For(pieces, piece => answers[piece] = answer(piece));
        return answers;
    }
}
