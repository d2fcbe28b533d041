namespace Pacemaker;

/// <summary>A place in a tissue. A number X or a pair (X, Y) converts to one.</summary>
/// <param name="X">The position along a cable, or across a sheet.</param>
/// <param name="Y">The position up a sheet.</param>
public readonly record struct Site(double X, double Y = 0)
{
    /// <summary>A place on a cable.</summary>
    public static implicit operator Site(double x) => new(x);

    /// <summary>A place on a sheet.</summary>
    public static implicit operator Site((double X, double Y) place) => new(place.X, place.Y);
}
