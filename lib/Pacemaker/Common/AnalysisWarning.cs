namespace Pacemaker;

/// <summary>What a warning is about.</summary>
public enum WarningKind
{
    /// <summary>A branch or a curve could not be started, or followed further.</summary>
    Stalled,

    /// <summary>The states on a branch or a curve grow without bound.</summary>
    Unbounded,

    /// <summary>Something changes at a place, but no bifurcation could be confirmed there, so it has no label.</summary>
    Unconfirmed,

    /// <summary>The model is degenerate at a place, as symmetry or a conserved quantity can make it.</summary>
    Degenerate,

    /// <summary>Theory or the audit calls for something that was not found.</summary>
    Missing,

    /// <summary>There are more solutions than are given, perhaps endlessly many.</summary>
    Truncated,

    /// <summary>The work allowed ran out. A larger budget goes further.</summary>
    Budget,

    /// <summary>The user stopped the work.</summary>
    Cancelled,

    /// <summary>The model has something that the analysis does not cover.</summary>
    Unsupported,
}

/// <summary>Something that an analysis could not settle. Warnings that differ only in their place are given as one.</summary>
public sealed class AnalysisWarning
{
    internal AnalysisWarning(WarningKind kind, string message, IReadOnlyList<NamedValues> places) =>
        (Kind, Message, Places) = (kind, message, places);

    /// <summary>What it is about.</summary>
    public WarningKind Kind { get; }

    /// <summary>What happened, and where first.</summary>
    public string Message { get; }

    /// <summary>The values of the varied parameters wherever it happened. Empty where it concerns the whole result.</summary>
    public IReadOnlyList<NamedValues> Places { get; }

    /// <inheritdoc/>
    public override string ToString() => Message;
}
