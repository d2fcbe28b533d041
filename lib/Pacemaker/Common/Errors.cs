namespace Pacemaker;

/// <summary>A model, a file or an argument is at fault. The message names the cause and the place.</summary>
public sealed class InputException : Exception
{
    /// <summary>Reports bad input.</summary>
    public InputException(string message, Exception? cause = null) : base(message, cause)
    {
    }

    /// <inheritdoc/>
    public override string? StackTrace => ErrorDisplay.MessageOnly ? "" : base.StackTrace;

    /// <inheritdoc/>
    public override string ToString() => ErrorDisplay.MessageOnly ? Message : base.ToString();
}

/// <summary>The input was sound but the computation failed. The message says where and why.</summary>
public sealed class ComputationException : Exception
{
    /// <summary>Reports a failed computation.</summary>
    public ComputationException(string message, Exception? cause = null) : base(message, cause)
    {
    }

    /// <inheritdoc/>
    public override string? StackTrace => ErrorDisplay.MessageOnly ? "" : base.StackTrace;

    /// <inheritdoc/>
    public override string ToString() => ErrorDisplay.MessageOnly ? Message : base.ToString();
}

/// <summary>How the library's errors print.</summary>
internal static class ErrorDisplay
{
    /// <summary>Set in a notebook, whose kernel prints an exception whole and so would bury the message under its stack.</summary>
    public static bool MessageOnly { get; set; }
}

/// <summary>An analysis was cancelled after it had settled a part of its result.</summary>
public sealed class CancelledException : OperationCanceledException
{
    internal CancelledException(object settled, OperationCanceledException cause)
        : base("The work was cancelled.", cause, cause.CancellationToken) => Settled = settled;

    /// <summary>The result so far, of the type that the call returns. Its warnings name what is missing.</summary>
    public object Settled { get; }

    /// <inheritdoc/>
    public override string ToString() => ErrorDisplay.MessageOnly ? Message : base.ToString();
}
