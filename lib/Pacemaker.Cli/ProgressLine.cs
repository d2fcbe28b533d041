namespace Pacemaker.Cli;

/// <summary>Progress on standard error: one line redrawn on a terminal, or a line now and then in a log. Quick work shows none.</summary>
internal static class ProgressLine
{
    private const int Width = 78;

    // In milliseconds. A log keeps every line, so it gets them seldom.
    private const int TerminalDelay = 1000, TerminalInterval = 100, LogDelay = 5000, LogInterval = 10_000;

    private static readonly Lock Gate = new();

    // Kept from the start, since a notebook kernel redirects the console while a cell runs.
    private static readonly TextWriter Error = Console.Error;
    private static readonly bool OnTerminal = !Console.IsErrorRedirected;
    private static long due = Environment.TickCount64 + (OnTerminal ? TerminalDelay : LogDelay);
    private static bool showing;

    public static void Show(WorkProgress progress)
    {
        lock (Gate)
        {
            if (Environment.TickCount64 < due)
            {
                return;
            }
            due = Environment.TickCount64 + (OnTerminal ? TerminalInterval : LogInterval);
            string text = progress.Fraction is { } done ? $"{progress.Stage}: {100 * done:F0}%" : progress.Stage;
            Error.Write(OnTerminal ? "\r" + text.PadRight(Width)[..Width] : text + Environment.NewLine);
            showing = OnTerminal;
        }
    }

    /// <summary>Writes a line that stays.</summary>
    public static void Say(string message)
    {
        lock (Gate)
        {
            Clear();
            Error.WriteLine(message);
        }
    }

    public static void Clear()
    {
        lock (Gate)
        {
            Error.Write(showing ? $"\r{new string(' ', Width)}\r" : "");
            showing = false;
        }
    }
}
