namespace Pacemaker;

/// <summary>An end of a cable, or a side of a sheet.</summary>
public enum Edge
{
    /// <summary>Where X is lowest.</summary>
    Left,

    /// <summary>Where X is highest.</summary>
    Right,

    /// <summary>Where a sheet's Y is lowest.</summary>
    Bottom,

    /// <summary>Where a sheet's Y is highest.</summary>
    Top,
}

/// <summary>What holds for one variable on one edge in place of no flux: a fixed value (Dirichlet), or else an inward flux (Neumann).</summary>
internal sealed record EndCondition(int Variable, Edge Edge, bool IsFixed, double Value)
{
    public string Where => $"on the {Edge.ToString().ToLowerInvariant()}";
}
