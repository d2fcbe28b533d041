using System.Runtime.ExceptionServices;

namespace Pacemaker;

/// <summary>How far a long computation has got.</summary>
/// <param name="Stage">What it is doing.</param>
/// <param name="Fraction">The part of that stage that is done, where it is known.</param>
public readonly record struct WorkProgress(string Stage, double? Fraction);

/// <summary>Progress and cancellation for every analysis in the library.</summary>
public static class Work
{
    private static readonly AsyncLocal<Watcher?> Current = new();

    internal sealed record Watcher(Action<WorkProgress>? Progress, CancellationToken Cancellation);

    /// <summary>Gives the watcher of work that no <see cref="Watch"/> encloses: in a notebook, that of the running cell.</summary>
    internal static Func<Watcher?>? Ambient { get; set; }

    internal static CancellationToken Cancellation => Active?.Cancellation ?? default;

    private static Watcher? Active => Current.Value ?? Ambient?.Invoke();

    /// <summary>
    /// Runs <paramref name="computation"/>. Every analysis that it starts reports to <paramref name="progress"/>,
    /// possibly from several threads, and throws <see cref="OperationCanceledException"/> soon after a cancellation.
    /// </summary>
    public static T Watch<T>(Func<T> computation, Action<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        // A notebook's Stop button also reaches work that its cell watches.
        Watcher? ambient = Current.Value is null ? Ambient?.Invoke() : null;
        using var either = ambient is null ? null : CancellationTokenSource.CreateLinkedTokenSource(cancellation, ambient.Cancellation);
        return Under(new Watcher(progress ?? ambient?.Progress, either?.Token ?? cancellation), computation);
    }

    /// <summary>Runs the short last step that turns cancelled work into a result.</summary>
    internal static T Uncancelled<T>(Func<T> computation) => Under(new Watcher(null, CancellationToken.None), computation);

    /// <summary>The result of a computation, or null where it fails. Its type must allow null.</summary>
    internal static T? OrNull<T>(Func<T?> computation)
    {
        try
        {
            return computation();
        }
        catch (ComputationException)
        {
            return default;
        }
    }

    private static T Under<T>(Watcher watcher, Func<T> computation)
    {
        Watcher? outer = Current.Value;
        Current.Value = watcher;
        try
        {
            return computation();
        }
        finally
        {
            Current.Value = outer;
        }
    }

    internal static void ThrowIfCancelled() => Cancellation.ThrowIfCancellationRequested();

    internal static void Report(string stage, double? fraction = null)
    {
        ThrowIfCancelled();
        Active?.Progress?.Invoke(new WorkProgress(stage, fraction));
    }

    /// <summary>
    /// Applies <paramref name="map"/> to each item on all cores and returns the results in the items' order.
    /// If several items fail, the first one's exception is thrown.
    /// </summary>
    public static TResult[] InParallel<T, TResult>(IEnumerable<T> items, Func<T, TResult> map)
    {
        T[] inputs = [.. items];
        var results = new TResult[inputs.Length];
        var failures = new ExceptionDispatchInfo?[inputs.Length];
        int next = -1;
        // Items are handed out one at a time, since their costs differ widely.
        Parallel.For(0, Math.Min(inputs.Length, Environment.ProcessorCount), _ =>
        {
            for (int i = Interlocked.Increment(ref next); i < inputs.Length; i = Interlocked.Increment(ref next))
            {
                try
                {
                    ThrowIfCancelled();
                    results[i] = map(inputs[i]);
                }
                catch (Exception failure)
                {
                    failures[i] = ExceptionDispatchInfo.Capture(failure);
                    Interlocked.Exchange(ref next, inputs.Length);
                }
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }
}
