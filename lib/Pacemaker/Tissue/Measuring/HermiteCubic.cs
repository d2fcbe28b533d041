namespace Pacemaker.Tissues;

/// <summary>A value over one step: the cubic in the step's fraction s that has these values and slopes at s = 0 and s = 1.</summary>
internal readonly record struct HermiteCubic(double Start, double End, double StartSlope, double EndSlope)
{
    // Of the fraction of a step: far below the error of the cubic itself.
    private const double RootTolerance = 1e-12;

    private double Square => 3 * (End - Start) - 2 * StartSlope - EndSlope;

    private double Cube => StartSlope + EndSlope - 2 * (End - Start);

    public double At(double s) => s == 1 ? End : Start + s * (StartSlope + s * (Square + s * Cube));

    /// <summary>
    /// The fractions at which it passes a level, in order. It is cut at its turning points, so a brief excursion counts too.
    /// </summary>
    public IEnumerable<(double Fraction, bool Rises)> Crossings(double level)
    {
        // The cubic lies within the hull of its Bézier points.
        (double second, double third) = (Start + StartSlope / 3, End - EndSlope / 3);
        double lowest = Math.Min(Math.Min(Start, End), Math.Min(second, third));
        double highest = Math.Max(Math.Max(Start, End), Math.Max(second, third));
        return level >= lowest && level <= highest ? Search(this, level) : [];
    }

    /// <summary>Writes it as one variable of a <see cref="Stepper.Interpolant"/>.</summary>
    public void WriteTo(Span<double> interpolant, int variable)
    {
        int dimension = interpolant.Length / Stepper.InterpolantRows;
        interpolant[variable] = Start;
        interpolant[dimension + variable] = End - Start;
        interpolant[2 * dimension + variable] = StartSlope - (End - Start);
        interpolant[3 * dimension + variable] = -Cube;
    }

    private static IEnumerable<(double Fraction, bool Rises)> Search(HermiteCubic cubic, double level)
    {
        // The roots of the derivative, in the form that does not cancel. They are NaN where it has none.
        double root = Math.Sqrt(cubic.Square * cubic.Square - 3 * cubic.Cube * cubic.StartSlope);
        double q = -(cubic.Square + Math.CopySign(root, cubic.Square));
        double[] turns = [q / (3 * cubic.Cube), cubic.StartSlope / q];
        double[] cuts = [0, .. turns.Where(s => s is > 0 and < 1).Order(), 1];
        return Roots.Among(s => cubic.At(s) - level, cuts, RootTolerance);
    }
}
