namespace Pacemaker.Tissues;

/// <summary>
/// What holds for one variable on one edge in place of no flux: a fixed value (Dirichlet), or else an inward flux (Neumann).
/// </summary>
internal sealed record EndCondition(int Variable, TissueEdge Edge, bool IsFixed, double Value)
{
    public string Where => $"on the {Edge.ToString().ToLowerInvariant()}";
}
