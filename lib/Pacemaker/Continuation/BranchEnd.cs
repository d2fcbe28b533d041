namespace Pacemaker;

/// <summary>The reasons for which a branch or a curve ends.</summary>
public enum EndKind
{
    /// <summary>It reaches the edge of the parameter range.</summary>
    Boundary,

    /// <summary>It returns to its start.</summary>
    ClosedLoop,

    /// <summary>It ends on a bifurcation.</summary>
    SpecialPoint,

    /// <summary>Its states grow without bound.</summary>
    Unbounded,

    /// <summary>It could not be followed further, or its stability changes at no point that was located. A warning says why.</summary>
    Stalled,

    /// <summary>It reaches a bound on the states, as <see cref="StateBounds"/> sets them.</summary>
    StateBound,

    /// <summary>Its period grows without bound on a loop that passes several saddles, or one twice.</summary>
    HeteroclinicLoop,
}

/// <summary>How one end of a branch or a curve comes about.</summary>
public sealed class BranchEnd
{
    internal BranchEnd(EndKind kind, SpecialPoint? point = null, string? cause = null) => (Kind, Point, Cause) = (kind, point, cause);

    /// <summary>The reason.</summary>
    public EndKind Kind { get; }

    /// <summary>The bifurcation on which it ends, if it does.</summary>
    public SpecialPoint? Point { get; }

    internal string? Cause { get; }

    /// <summary>Whether the curve's orbits shrink into its point, so that its last solution lies short of that.</summary>
    internal bool StopsShort { get; private init; }

    /// <summary>For a stall, the kind of its warning.</summary>
    internal WarningKind Warning { get; private init; }

    /// <inheritdoc/>
    public override string ToString() => Point?.Name ?? Kind switch
    {
        EndKind.Boundary => "the boundary",
        EndKind.ClosedLoop => "a closed loop",
        EndKind.Unbounded => "infinity",
        EndKind.StateBound => "a bound on the states",
        EndKind.HeteroclinicLoop => "a heteroclinic loop",
        _ => "a stall",
    };

    internal static BranchEnd Boundary => new(EndKind.Boundary);

    internal static BranchEnd At(SpecialPoint point) => new(EndKind.SpecialPoint, point);

    internal static BranchEnd ShortOf(SpecialPoint point) => new(EndKind.SpecialPoint, point) { StopsShort = true };

    internal static BranchEnd Stalled(string cause, WarningKind warning = WarningKind.Stalled) =>
        new(EndKind.Stalled, cause: cause) { Warning = warning };
}
