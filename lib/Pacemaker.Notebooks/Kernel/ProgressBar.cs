namespace Pacemaker.Notebooks;

/// <summary>A cell's progress, as an output that appears once the work has lasted a second, and is emptied when it ends.</summary>
internal sealed class ProgressBar : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1), Interval = TimeSpan.FromSeconds(0.25);
    private static readonly Remark Nothing = new("", "");

    private readonly Lock gate = new();
    private readonly ManualResetEventSlim ended = new();
    private readonly Func<Remark, Action<Remark>> show;
    private Action<Remark>? replace;
    private Remark shown = Nothing;
    private volatile string stage = "Working";
    private double fraction = double.NaN;
    private volatile bool isHidden;

    /// <param name="show">Adds an output, and returns the means to replace it.</param>
    public ProgressBar(Func<Remark, Action<Remark>> show)
    {
        this.show = show;
        // A timer would wait for the thread pool, which the analyses keep busy.
        new Thread(Redraw) { IsBackground = true }.Start();
    }

    public void Report(WorkProgress progress)
    {
        stage = progress.Stage;
        Volatile.Write(ref fraction, progress.Fraction ?? double.NaN);
        Resume();
    }

    /// <summary>Empties the output until the work shows that it goes on. The clock alone would redraw it while an error is on its way.</summary>
    public void Hide()
    {
        isHidden = true;
        Draw(Nothing);
    }

    public void Resume() => isHidden = false;

    public void Dispose()
    {
        ended.Set();
        Hide();
    }

    private void Redraw()
    {
        for (TimeSpan wait = Delay; !ended.Wait(wait); wait = Interval)
        {
            double done = Volatile.Read(ref fraction);
            bool isKnown = done is >= 0 and <= 1;
            string text = isKnown ? $"{stage}: {(int)(100 * done)}%" : stage;
            string value = isKnown ? $" value=\"{done.Show(3)}\"" : "";
            Draw(new Remark($"<progress{value}></progress> {Html.Escape(text)}", text));
        }
    }

    private void Draw(Remark remark)
    {
        lock (gate)
        {
            remark = ended.IsSet || isHidden ? Nothing : remark;
            if (remark == shown)
            {
                return;
            }
            shown = remark;
            replace?.Invoke(remark);
            replace ??= show(remark);
        }
    }
}
