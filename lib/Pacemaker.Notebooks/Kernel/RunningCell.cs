using System.Reflection;
using System.Runtime.CompilerServices;

namespace Pacemaker.Notebooks;

/// <summary>The cell that the kernel is running: its Stop button and its outputs.</summary>
internal sealed class RunningCell
{
    private static readonly Func<object?>? CurrentContext =
        KernelType("KernelInvocationContext")?.GetProperty("Current")?.GetMethod?.CreateDelegate<Func<object?>>();
    private static readonly MethodInfo? Display = KernelType("KernelInvocationContextExtensions")?.GetMethod("Display");
    private static readonly ConditionalWeakTable<object, RunningCell> Known = [];

    private readonly object context;
    private readonly Lazy<Work.Watcher> watcher;
    private Action? hideProgress, resumeProgress;

    private RunningCell(object context)
    {
        this.context = context;
        watcher = new(StartWatching);
    }

    public static RunningCell? Current =>
        CurrentContext?.Invoke() is { } context ? Known.GetValue(context, key => new RunningCell(key)) : null;

    /// <summary>The progress bar's clock starts when an analysis first asks for this, and each request shows that work goes on.</summary>
    public Work.Watcher Watch()
    {
        resumeProgress?.Invoke();
        return watcher.Value;
    }

    public void HideProgress() => hideProgress?.Invoke();

    /// <summary>Adds an output, and returns the means to replace it.</summary>
    public Action<Remark> Show(Remark remark)
    {
        object output = Display!.Invoke(null, [context, remark, Array.Empty<string>()])!;
        return changed => Call(output, "Update", changed);
    }

    /// <summary>Adds an output straight after that of a value which is about to be shown. A value itself can make only one.</summary>
    public void ShowAfter(object value, Remark remark)
    {
        IDisposable? subscription = null;
        subscription = Property<IObservable<object>>("KernelEvents").Subscribe(new Observer(happened =>
        {
            // The cell's earlier events are replayed before the subscription is returned.
            if (subscription is not null && ReferenceEquals(happened.GetType().GetProperty("Value")?.GetValue(happened), value))
            {
                subscription.Dispose();
                Show(remark);
            }
        }));
    }

    private static Type? KernelType(string name) => Type.GetType($"Microsoft.DotNet.Interactive.{name}, Microsoft.DotNet.Interactive");

    private static void Call(object target, string method, object argument) =>
        target.GetType().GetMethod(method)!.Invoke(target, [argument]);

    private T Property<T>(string name) => (T)context.GetType().GetProperty(name)!.GetValue(context)!;

    private Work.Watcher StartWatching()
    {
        // A task that a cell started may outlive it.
        if (Property<bool>("IsComplete"))
        {
            return new Work.Watcher(null, CancellationToken.None);
        }
        var stop = Property<CancellationToken>("CancellationToken");
        var bar = new ProgressBar(Show);
        hideProgress = bar.Hide;
        resumeProgress = bar.Resume;
        // The kernel forgets the cell just before it completes, and an update would then reach no output.
        ExecutionContext inCell = ExecutionContext.Capture()!;
        void End() => ExecutionContext.Run(inCell, _ => bar.Dispose(), null);
        stop.Register(End);
        Call(context, "OnComplete", (Action<object>)(_ => End()));
        return new Work.Watcher(bar.Report, stop);
    }

    private sealed class Observer(Action<object> onNext) : IObserver<object>
    {
        public void OnNext(object value) => onNext(value);

        public void OnError(Exception error)
        {
        }

        public void OnCompleted()
        {
        }
    }
}
