namespace Pacemaker;

/// <summary>An end of a cable, or a side of a sheet.</summary>
public enum TissueEdge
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
