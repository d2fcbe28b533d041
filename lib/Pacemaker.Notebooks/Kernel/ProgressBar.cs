using System.Diagnostics;

namespace Pacemaker.Notebooks;

/// <summary>A cell's progress, as an output that appears once the work has lasted a second.</summary>
/// <remarks>
/// A kernel cannot take an output back, and an empty one shows as a stray mark. So the bar ends as the time that was taken.
/// </remarks>
internal sealed class ProgressBar : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1), Interval = TimeSpan.FromSeconds(0.25);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly ManualResetEventSlim ended = new();
    private readonly Func<Remark, Action<Remark>> show;
    private Action<Remark>? replace;
    private Remark? shown;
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

    /// <summary>
    /// Takes the bar away until the work shows that it goes on. The clock alone would redraw it while an error is on its way.
    /// </summary>
    public void Hide()
    {
        lock (gate)
        {
            isHidden = true;
            string text = FormattableString.Invariant($"Worked for {clock.Elapsed.TotalSeconds:F0} s.");
            if (replace is not null)
            {
                Draw(new Remark($"<small>{text}</small>", text));
            }
        }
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
            lock (gate)
            {
                if (!ended.IsSet && !isHidden)
                {
                    Draw(new Remark($"<progress{value}></progress> {Html.Escape(text)}", text));
                }
            }
        }
    }

    private void Draw(Remark remark)
    {
        if (remark != shown)
        {
            shown = remark;
            replace?.Invoke(remark);
            replace ??= show(remark);
        }
    }
}
