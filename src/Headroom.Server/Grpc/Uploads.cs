using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>
/// Submits the offers or the demand in a CSV file or a workbook. Each fault is a problem with the field <c>file</c>, and names its row.
/// </summary>
public sealed class Uploads(IGrainFactory grains, RunDirectory runs, SubmissionIntake intake, ServerOptions options)
{
    public async Task<IReadOnlyList<OfferOutcome>> OffersAsync(
        Participant who, string requestId, string run, Stream file, CancellationToken cancellation)
    {
        var terms = await runs.TermsAsync(who.Market, run);
        var products = terms.Products.Select(product => product.Id).ToList();
        var table = Read(() => OfferTable.Read(file, terms.Run?.Periods ?? 1, products, options.Limits.BatchSize, cancellation));
        try
        {
            return await intake.SubmitAsync(who, requestId, run, table.Offers);
        }
        catch (InputException error)
        {
            throw new InputException(
                [.. error.Problems.Select(problem => table.Locate(problem) is var cell && cell != problem ? InFile(cell) : problem)]);
        }
    }

    public async Task<Receipt> DemandAsync(Participant who, string requestId, string run, Stream file, CancellationToken cancellation)
    {
        var terms = await runs.TermsAsync(who.Market, run);
        var register = await grains.Market(who.Market).GetRegisterAsync();
        var loads =
            register.Holdings(who.Coordinator, DateOnly.MinValue).Loads.Select(load => load.Id).ToHashSet();
        return await intake.SubmitAsync(
            who, requestId, run, new DemandSchedule(Read(() => DemandTable.Read(file, terms.Run?.Periods ?? 1, loads, cancellation))));
    }

    private static T Read<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(InFile)]);
        }
    }

    private static InputProblem InFile(InputProblem problem) => new("file", problem.ToString());
}
