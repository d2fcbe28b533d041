namespace Pacemaker.Solutions;

/// <summary>The lowest and highest scaled values of each variable.</summary>
internal sealed record Box(double[] Low, double[] High)
{
    public double[] Widths => High.Plus(-1, Low);

    public double Diameter => Widths.Max();

    public static Box Of(IEnumerable<(double Low, double High)> extents)
    {
        (double Low, double High)[] all = [.. extents];
        return new Box(Array.ConvertAll(all, extent => extent.Low), Array.ConvertAll(all, extent => extent.High));
    }

    public static Box Around(IEnumerable<double[]> states)
    {
        Box? box = null;
        foreach (double[] state in states)
        {
            box ??= new Box([.. state], [.. state]);
            for (int i = 0; i < state.Length; i++)
            {
                (box.Low[i], box.High[i]) = (Math.Min(box.Low[i], state[i]), Math.Max(box.High[i], state[i]));
            }
        }
        return box!;
    }

    /// <summary>The most by which a side lies off the same side of another box.</summary>
    public double Distance(Box other) => Enumerable.Range(0, Math.Min(Low.Length, other.Low.Length)).Max(i => Offset(other, i));

    /// <summary>
    /// The same, among the variables that swing widely in either box. The others may be slow ones that are still drifting.
    /// </summary>
    public double DistanceInSwings(Box other)
    {
        double wide = 0.1 * Math.Max(Diameter, other.Diameter);
        bool Swings(int i) => High[i] - Low[i] >= wide || other.High[i] - other.Low[i] >= wide;
        IEnumerable<int> swinging = Enumerable.Range(0, Math.Min(Low.Length, other.Low.Length)).Where(Swings);
        return swinging.Select(i => Offset(other, i)).DefaultIfEmpty().Max();
    }

    /// <summary>Whether each variable's ends agree to a share of its own width.</summary>
    public bool Matches(Box other, double share, double negligible) =>
        Enumerable.Range(0, Low.Length).All(i => Offset(other, i) <= share * (High[i] - Low[i]) + negligible);

    public bool HoldsCentreOf(Box other) =>
        other.Low.Select((low, i) => (low + other.High[i]) / 2 is var centre && centre >= Low[i] && centre <= High[i]).All(holds => holds);

    private double Offset(Box other, int i) => Math.Max(Math.Abs(Low[i] - other.Low[i]), Math.Abs(High[i] - other.High[i]));
}
