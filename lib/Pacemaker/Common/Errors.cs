namespace Pacemaker;

/// <summary>A model, a file or an argument is at fault. The message names the cause and the place.</summary>
public sealed class InputException : Exception
{
    /// <summary>Reports bad input.</summary>
    public InputException(string message, Exception? cause = null) : base(message, cause)
    {
    }
}

/// <summary>The input was sound but the computation failed. The message says where and why.</summary>
public sealed class ComputationException : Exception
{
    /// <summary>Reports a failed computation.</summary>
    public ComputationException(string message, Exception? cause = null) : base(message, cause)
    {
    }
}
