namespace Pacemaker.Tissues;

/// <summary>Equally spaced nodes on an interval.</summary>
/// <param name="From">The lower end.</param>
/// <param name="To">The upper end.</param>
/// <param name="Nodes">How many nodes there are.</param>
/// <param name="IsPeriodic">Whether the ends are joined.</param>
/// <param name="IsChain">
/// Whether each node is a whole cell. Otherwise the nodes sample a continuum, and one on an end stands for half an interval.
/// </param>
internal sealed record MeshAxis(double From, double To, int Nodes, bool IsPeriodic = false, bool IsChain = false)
{
    // With periodic ends the last node would be the first again, so it is left out.
    public int Intervals => IsPeriodic ? Nodes : Nodes - 1;

    public double Spacing => (To - From) / Intervals;

    public MeshAxis Joined() => this with { IsPeriodic = true, To = IsChain ? From + Nodes : To };

    public bool Spans(double position) => position >= From && position <= To;

    public double Position(int index) => !IsPeriodic && index == Nodes - 1 ? To : From + index * Spacing;

    /// <summary>
    /// The node that an index stands for, where it may lie one past either end. No flux passes between a node and its image.
    /// </summary>
    public int Inside(int index)
    {
        int inset = IsChain ? 0 : 1;
        if (index < 0)
        {
            return IsPeriodic ? Nodes - 1 : inset;
        }
        if (index == Nodes)
        {
            return IsPeriodic ? 0 : Nodes - 1 - inset;
        }
        return index;
    }

    /// <summary>Midway from a node to the next. Beyond an end it is the image of that place.</summary>
    public double Face(int index) => From + Spacing * (0.5 + (IsPeriodic ? Inside(index) : Math.Clamp(index, 0, Nodes - 2)));

    /// <summary>The length that belongs to a node.</summary>
    public double Share(int index) => !IsPeriodic && !IsChain && (index == 0 || index == Nodes - 1) ? Spacing / 2 : Spacing;

    /// <summary>The part of a node's share that lies within an interval. A cell of a chain is inside or outside as a whole.</summary>
    public double Covered(int index, double low, double high)
    {
        double position = Position(index);
        if (IsChain)
        {
            return position >= low && position <= high ? 1 : 0;
        }
        double Overlap(double centre) =>
            Math.Max(0, Math.Min(Math.Min(high, To), centre + Spacing / 2) - Math.Max(Math.Max(low, From), centre - Spacing / 2));
        // Half the share of a ring's first node lies before the seam.
        return (Overlap(position) + (IsPeriodic && index == 0 ? Overlap(To) : 0)) / Share(index);
    }

    /// <summary>
    /// The nodes on both sides of a position, and how far it is from the lower to the higher. Outside, the nearest end stands in.
    /// </summary>
    public (int Low, int High, double Fraction) Bracket(double position)
    {
        double index = (Math.Clamp(position, From, To) - From) / Spacing;
        int low = Math.Min((int)index, Intervals - 1);
        return (low, Inside(low + 1), index - low);
    }

    public override string ToString() => $"from {From.Show()} to {To.Show()}";
}
