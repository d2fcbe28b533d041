namespace Pacemaker.Common;

/// <summary>
/// How much work an analysis may still do. Work is counted, not timed, so a result repeats on any machine.
/// One unit is roughly a nanosecond of one core. A budget is for one thread.
/// </summary>
internal sealed class Budget(double allowance = double.PositiveInfinity)
{
    /// <summary>What a diagram gets unless the user asks for more: ten to forty seconds.</summary>
    public const double Standard = 1.5e10;

    public const string Advice = "A larger Budget (--budget) goes further.";

    /// <summary>Cancellation is heeded after this much work. Asking at every step would cost as much as a small model's step.</summary>
    private const double CheckInterval = 1e4;

    private double ceiling = double.PositiveInfinity;
    private double nextCheck;

    public double Allowance => allowance;

    public double Spent { get; private set; }

    public double Left => Math.Max(0, allowance - Spent);

    public bool IsSpent => Spent >= allowance;

    /// <summary>Counts work, and heeds cancellation.</summary>
    /// <exception cref="SpentException">Within <see cref="TryWithin"/>, the share is used up.</exception>
    public void Spend(double work)
    {
        Count(work);
        if (Spent > nextCheck)
        {
            nextCheck = Spent + CheckInterval;
            Work.ThrowIfCancelled();
        }
    }

    /// <summary>Does some work, and breaks it off wherever it has used a share of what is left. False if it did.</summary>
    public bool TryWithin(double share, Action work)
    {
        double outer = ceiling;
        ceiling = Math.Min(outer, Spent + share * Left);
        try
        {
            work();
            return true;
        }
        catch (SpentException)
        {
            return false;
        }
        finally
        {
            ceiling = outer;
        }
    }

    /// <summary>
    /// Works on the items in parallel, with a share of what is left divided equally between them beforehand.
    /// So no item starves another, and the results do not depend on the number of threads.
    /// </summary>
    public TResult[] Divide<T, TResult>(double share, IEnumerable<T> items, Func<T, Budget, TResult> work)
    {
        T[] inputs = [.. items];
        Budget[] parts = Array.ConvertAll(inputs, _ => new Budget(share * Left / inputs.Length));
        TResult[] results = Work.InParallel(inputs.Zip(parts), job => work(job.First, job.Second));
        // What a cancellation left of the results is still wanted.
        Count(parts.Sum(part => part.Spent));
        return results;
    }

    private void Count(double work)
    {
        Spent += work;
        if (Spent > ceiling)
        {
            throw new SpentException();
        }
    }

    private sealed class SpentException : Exception;
}
