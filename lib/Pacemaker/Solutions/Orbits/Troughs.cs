namespace Pacemaker.Solutions;

/// <summary>
/// A population or a concentration may dip by many decades within a cycle, and how deep it falls decides when it recovers.
/// Such a variable is collocated as its logarithm, which keeps its relative accuracy and its sign at any depth.
/// </summary>
internal static class Troughs
{
    /// <summary>
    /// A variable changes to its logarithm when its lowest value is this share of its highest, and changes back at the last.
    /// The second is enough where its rate is nonlinear on the scale of its lowest values, as with a small half-saturation constant.
    /// </summary>
    private const double Deep = 1e-4, DeepIfNonlinear = 1e-2, Shallow = 3e-2;

    /// <summary>What Newton's method leaves of a species that is absent is smaller than this. It has no trough to resolve.</summary>
    public const double Absent = 1e-9;

    /// <summary>The best field to collocate a cycle in. Replaces the cycle, and the directions after it, by their forms there.</summary>
    public static ScaledField Suited(ScaledField field, TimeMesh mesh, double[][] vectors)
    {
        if (!field.MayTakeLogarithms)
        {
            return field;
        }
        (double Low, double High) ExtentOf(int i) => field.PlainExtent(mesh.Extent(vectors[0], i), i);
        (double Low, double High)[] extents = [.. Enumerable.Range(0, mesh.Dimension).Select(ExtentOf)];
        bool IsDeep(double depth, int i) => depth < Deep || (depth < DeepIfNonlinear && IsNonlinearInTrough(field, mesh, vectors[0], i));
        bool Suits(double depth, int i) => field.IsLogarithm(i) ? depth < Shallow : extents[i].High > Absent && IsDeep(depth, i);
        bool IsWanted(double depth, int i) => field.Turn(i) == 0 && depth > 0 && Suits(depth, i);
        bool[] wanted = [.. extents.Select(extent => extent.Low > 0 ? extent.Low / extent.High : 0).Select(IsWanted)];
        if (Enumerable.Range(0, wanted.Length).Any(i => wanted[i] && !field.IsLogarithm(i)))
        {
            bool[] staysPositive = StayPositive(field.Plain, extents, vectors[0][^field.FreeCount..]);
            wanted = [.. wanted.Select((isWanted, i) => isWanted && (field.IsLogarithm(i) || staysPositive[i]))];
        }
        return Convert(field, field.InLogarithms(wanted), mesh, vectors);
    }

    /// <summary>An orbit's unknowns, and directions at it, in another field of the same family. Gives that field.</summary>
    public static ScaledField Convert(ScaledField from, ScaledField to, TimeMesh mesh, double[][] vectors)
    {
        if (from == to)
        {
            return to;
        }
        for (int k = 0; k < vectors.Length; k++)
        {
            vectors[k] = [.. vectors[k]];
        }
        foreach (int i in Enumerable.Range(0, mesh.Dimension).Where(i => from.IsLogarithm(i) != to.IsLogarithm(i)))
        {
            IEnumerable<int> nodes = Enumerable.Range(mesh.Index(i, 0, 0), TimeMesh.NodeCount * mesh.Intervals);
            foreach (int at in nodes.Append(mesh.KnotIndex(i, mesh.Intervals)))
            {
                double plain = from.IsLogarithm(i) ? Math.Exp(vectors[0][at]) : vectors[0][at];
                vectors[0][at] = from.IsLogarithm(i) ? plain : Math.Log(plain);
                for (int k = 1; k < vectors.Length; k++)
                {
                    vectors[k][at] *= from.IsLogarithm(i) ? plain : 1 / plain;
                }
            }
        }
        return to;
    }

    /// <summary>Whether a variable dips so low that, a little further along the curve, the rates would see it as zero.</summary>
    public static bool Underflows(CurvePoint orbit)
    {
        const double Extinct = 1e-290;
        bool IsExtinct(int variable) => orbit.Field.IsLogarithm(variable) && orbit.System.Extent(orbit.U, variable).Low < Extinct;
        return Enumerable.Range(0, orbit.Field.Dimension).Any(IsExtinct);
    }

    /// <summary>Whether a variable of a cycle cannot fall through zero.</summary>
    public static bool StaysPositive(CurvePoint cycle, int variable)
    {
        ScaledField field = cycle.Field.Plain;
        (double, double)[] extents = [.. Enumerable.Range(0, field.Dimension).Select(i => cycle.System.Extent(cycle.U, i))];
        return field.Turn(variable) == 0 && StayPositive(field, extents, cycle.Place.ToArray())[variable];
    }

    /// <summary>Whether doubling a variable, where it is lowest, changes the slope of its rate by a fifth.</summary>
    private static bool IsNonlinearInTrough(ScaledField field, TimeMesh mesh, double[] u, int variable)
    {
        int lowest = Enumerable.Range(0, mesh.Intervals).MinBy(knot => u[mesh.KnotIndex(variable, knot)]);
        double[] point = [.. mesh.StateAtKnot(u, lowest), .. u[^field.FreeCount..]];
        field.Evaluate(point);
        double slope = field.Slope(variable, variable);
        point[variable] *= 2;
        field.Evaluate(point);
        const double Fifth = 0.2;
        return Math.Abs(field.Slope(variable, variable) - slope) > Fifth * Math.Abs(slope);
    }

    /// <summary>The variables that cannot fall through zero: at seeded states near the orbit their rates there are not negative.</summary>
    private static bool[] StayPositive(ScaledField plain, (double Low, double High)[] extents, double[] parameters)
    {
        const int Samples = 24;
        var random = new Random(1);
        double Draw((double Low, double High) extent)
        {
            const double Beyond = 0.2;
            double value = double.Lerp(extent.Low, extent.High, double.Lerp(-Beyond, 1 + Beyond, random.NextDouble()));
            return extent.Low > 0 ? Math.Abs(value) * Math.Pow(Deep, random.Next(2)) : value;
        }
        bool Holds(int variable)
        {
            double[] point = [.. extents.Select(Draw), .. parameters];
            point[variable] = 0;
            return !(plain.RatesAt(point)[variable] < 0);
        }
        return [.. extents.Select((extent, i) => extent.Low > 0 && Enumerable.Range(0, Samples).All(_ => Holds(i)))];
    }
}
