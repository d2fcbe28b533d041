using System.CommandLine;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Pacemaker.Cli;

/// <summary>What every verb shares: progress, Ctrl-C, messages and exit codes.</summary>
internal static class Verb
{
    public const int Success = 0, Failed = 1, BadInput = 2, Interrupted = 130;

    private const string TraceAdvice = "Set PACEMAKER_TRACE=1 to see where it arose.";

    private static bool WantsTrace => Environment.GetEnvironmentVariable("PACEMAKER_TRACE") == "1";

    /// <summary>Gives a command its work, which runs under <see cref="Work.Watch"/> and fails by throwing.</summary>
    public static Command Does(this Command command, Action<ParseResult> work)
    {
        command.SetAction(parsed => Run(() => work(parsed)));
        return command;
    }

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            ProgressLine.Say($"warning: {warning}");
        }
    }

    /// <summary>Standard output, buffered, in UTF-8 whatever the console's code page.</summary>
    public static StreamWriter OpenOutput()
    {
        ProgressLine.Clear();
        return new StreamWriter(Console.OpenStandardOutput(), new System.Text.UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
    }

    /// <summary>Says what went wrong, never as a stack trace unless one is asked for, and gives the exit code.</summary>
    public static int Report(Exception error) => error switch
    {
        _ when WantsTrace => Fail($"{error}", error is InputException ? BadInput : Failed),
        AggregateException or TypeInitializationException or TargetInvocationException when error.InnerException is { } cause
            => Report(cause),
        InputException => Fail(error.Message, BadInput),
        ComputationException or IOException or UnauthorizedAccessException or OutOfMemoryException => Fail(error.Message, Failed),
        _ => Fail($"This is a fault in Pacemaker itself ({error.GetType().Name}): {error.Message} {TraceAdvice}", Failed),
    };

    private static int Run(Action work)
    {
        using var cancellation = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            // The first signal asks the work to stop; a second one ends the process.
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        }
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        try
        {
            return Work.Watch(() => { work(); return Success; }, ProgressLine.Show, cancellation.Token);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return Fail("Interrupted.", Interrupted);
        }
        catch (Exception error)
        {
            return Report(error);
        }
        finally
        {
            ProgressLine.Clear();
        }
    }

    private static int Fail(string message, int code)
    {
        ProgressLine.Say($"error: {message}");
        return code;
    }
}
