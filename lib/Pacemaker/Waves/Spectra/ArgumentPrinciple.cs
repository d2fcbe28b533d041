using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>
/// Counts and finds the zeros of an analytic function E that is real on the real axis. It is given as log E, which does not overflow.
/// <paramref name="scale"/> is the size of λ below which distances count as absolute.
/// </summary>
internal sealed class ArgumentPrinciple(Func<Complex, Complex> logarithm, double scale)
{
    private const int MostSamples = 20_000;

    // Newton's method stops at a step this small, relative to the size of λ.
    private const double Resolution = 1e-7;

    private const int MostIterations = 20;

    // Zeros in a rectangle this small, relative to the size of λ, are taken for one multiple zero.
    private const double Cluster = 1e-5;

    // Rectangles are cut off centre, so that no cut runs along the real axis.
    private const double Cut = 0.4637;

    // Between samples log E may differ this much from what its slopes predict: far less than the half turn that would lose count.
    private const double MostSurprise = 0.2;

    // A path that must be halved to this length, relative to the size of λ, runs through a zero.
    private const double ShortestSide = 1e-10;

    private int samples;

    /// <summary>
    /// A row of zeros that may lie beside the imaginary axis. Samples at its spacing would all look alike, so up to its height they are
    /// closer.
    /// </summary>
    public (double Spacing, double Height) Row { get; init; }

    /// <summary>log E at a point, with its derivative E'/E.</summary>
    public readonly record struct Sample(Complex At, Complex Log, Complex Slope);

    /// <summary>The change in log E between neighbours. Their slopes settle how many whole turns it has made.</summary>
    public static Complex Change(Sample from, Sample to)
    {
        Complex change = to.Log - from.Log;
        return change + new Complex(0, Math.Tau * Math.Round((Expected(from, to) - change).Imaginary / Math.Tau));
    }

    public static int Winding(List<Sample> loop) =>
        (int)Math.Round(Sides(loop).Sum(side => Change(side.From, side.To).Imaginary) / Math.Tau);

    /// <summary>
    /// Samples, anticlockwise, round the rectangle from <paramref name="left"/> to <paramref name="corner"/> and its mirror image.
    /// </summary>
    public List<Sample> Rectangle(double left, Complex corner) => Mirrored(UpperHalf(left, corner)
        ?? throw new ComputationException($"The Evans function has no value somewhere on its contour, along Re λ = {left.Show()}."));

    /// <summary>The number of zeros in that rectangle. Null if the function has no value somewhere on its edge.</summary>
    public int? Count(double left, Complex corner) => UpperHalf(left, corner) is { } upper ? Winding(Mirrored(upper)) : null;

    /// <summary>The same for a rectangle above the real axis, from its lower left corner to its upper right.</summary>
    public int? CountAbove(Complex low, Complex high) =>
        Path(low, new(high.Real, low.Imaginary), high, new(low.Real, high.Imaginary), low) is { } loop ? Winding(loop) : null;

    /// <summary>
    /// The zeros inside a rectangle, on or above the real axis, each as often as its multiplicity.
    /// It is halved until Newton's method finds them one by one.
    /// </summary>
    private IEnumerable<Complex> Zeros(List<Sample> loop)
    {
        int count = Winding(loop);
        Complex low = new(loop.Min(s => s.At.Real), loop.Min(s => s.At.Imaginary));
        Complex high = new(loop.Max(s => s.At.Real), loop.Max(s => s.At.Imaginary));
        Complex size = high - low;
        if (count <= 0 || high.Imaginary < 0)
        {
            return [];
        }
        static Complex Share(Sample from, Sample to) => (from.At + to.At) / 2 * Change(from, to);
        Complex moment = Sides(loop).Aggregate(Complex.Zero, (sum, side) => sum + Share(side.From, side.To));
        Complex mean = moment / new Complex(0, Math.Tau * count);
        if (size.Magnitude < Cluster * (scale + low.Magnitude))
        {
            return Enumerable.Repeat(low.Imaginary < 0 ? mean.Real : mean, count);
        }
        bool IsInside(Complex z) =>
            z.Real >= low.Real && z.Real <= high.Real && z.Imaginary >= low.Imaginary && z.Imaginary <= high.Imaginary;
        if (count == 1 && Polish(mean, Resolution, IsInside) is var found && IsInside(found))
        {
            Complex zero = Math.Abs(found.Imaginary) < Resolution * (scale + found.Magnitude) ? found.Real : found;
            return zero.Imaginary < 0 ? [] : [zero];
        }
        Complex cut = low + Cut * size;
        return Split(loop, cut, isUpright: size.Real > size.Imaginary).SelectMany(Zeros);
    }

    /// <summary>
    /// The <see cref="Zeros"/> with their mirror images, by falling real part. They are checked against the winding number.
    /// </summary>
    public Complex[] AllZeros(List<Sample> loop)
    {
        Complex[] zeros = [.. Zeros(loop).SelectMany(zero => zero.Imaginary == 0 ? [zero] : (Complex[])[zero, Complex.Conjugate(zero)])];
        return zeros.Length == Winding(loop)
            ? Eigen.Sorted(zeros)
            : throw new ComputationException(
                $"The Evans function of this wave winds {Winding(loop)} times, but {zeros.Length} zeros were found.");
    }

    /// <summary>
    /// Newton's method from near a simple zero, until a step is below a tolerance relative to the size of λ. The error is then about its
    /// square. NaN if it does not converge, or leaves a region.
    /// </summary>
    public Complex Polish(Complex z, double tolerance = Resolution, Func<Complex, bool>? isInside = null)
    {
        for (int iteration = 0; iteration < MostIterations && isInside?.Invoke(z) != false; iteration++)
        {
            Complex step = NewtonStep(z);
            z -= step;
            if (!(step.Magnitude > tolerance * (scale + z.Magnitude)))
            {
                return z;
            }
        }
        return Complex.NaN;
    }

    /// <summary>E / E', which near a simple zero is the distance from it.</summary>
    public Complex NewtonStep(Complex z)
    {
        Sample here = Measure(z);
        return double.IsNegativeInfinity(here.Log.Real) ? 0 : 1 / here.Slope;
    }

    private static Complex Expected(Sample from, Sample to) => (from.Slope + to.Slope) / 2 * (to.At - from.At);

    private static IEnumerable<(Sample From, Sample To)> Sides(List<Sample> loop) => loop.Zip(loop.Skip(1).Append(loop[0]));

    private static List<Sample> Mirrored(List<Sample> upper)
    {
        static Sample Mirror(Sample s) => new(Complex.Conjugate(s.At), Complex.Conjugate(s.Log), Complex.Conjugate(s.Slope));
        return [.. upper, .. upper[1..^1].Select(Mirror).Reverse()];
    }

    private List<Sample>? UpperHalf(double left, Complex corner) => Path(corner.Real, corner, new(left, corner.Imaginary), left);

    private List<Sample>? Path(params Complex[] corners)
    {
        List<Sample> path = [Measure(corners[0])];
        return corners.Skip(1).All(next => Extend(path, Measure(next))) ? path : null;
    }

    private Sample Measure(Complex z)
    {
        Work.Report("Following the Evans function");
        double h = Resolution * (scale + z.Magnitude);
        Complex log = logarithm(z);
        return ++samples < MostSamples
            ? new Sample(z, log, (Complex.Exp(logarithm(z + h) - log) - 1) / h)
            : throw new ComputationException($"The Evans function varies too fast to follow near λ = {z.Show()}.");
    }

    /// <summary>
    /// Adds a straight path to <paramref name="end"/>, halving it until log E is nearly linear between samples. A zero nearby bends log E,
    /// so none is stepped over. False if it meets a point with no value.
    /// </summary>
    private bool Extend(List<Sample> path, Sample end)
    {
        Sample start = path[^1];
        if (Complex.IsNaN(start.Slope + end.Slope))
        {
            return false;
        }
        double length = (end.At - start.At).Magnitude;
        double reach = scale + Math.Min(start.At.Magnitude, end.At.Magnitude);
        bool isStraight = (end.Slope - start.Slope).Magnitude * length < 1;
        double height = Math.Min(Math.Abs(start.At.Imaginary), Math.Abs(end.At.Imaginary));
        bool isBesideRow = Math.Max(start.At.Real, end.At.Real) < Row.Spacing && height < Row.Height;
        double longest = isBesideRow ? Math.Min(Row.Spacing / 3, 2 * reach) : 2 * reach;
        if (length < longest && isStraight && (Change(start, end) - Expected(start, end)).Magnitude < MostSurprise)
        {
            path.Add(end);
            return true;
        }
        if (length < ShortestSide * reach)
        {
            throw new ComputationException($"The Evans function has a zero or a jump on its contour, at λ = {start.At.Show()}.");
        }
        return Extend(path, Measure((start.At + end.At) / 2)) && Extend(path, end);
    }

    /// <summary>Two rectangles that keep the samples of the whole, and share a new side.</summary>
    private List<Sample>[] Split(List<Sample> loop, Complex cut, bool isUpright)
    {
        bool IsLow(Sample s) => isUpright ? s.At.Real < cut.Real : s.At.Imaginary < cut.Imaginary;
        Complex OnCut(Sample beside) => isUpright ? new Complex(cut.Real, beside.At.Imaginary) : new Complex(beside.At.Real, cut.Imaginary);
        int entry = Enumerable.Range(0, loop.Count).First(i => IsLow(loop[i]) && !IsLow(loop[(i + loop.Count - 1) % loop.Count]));
        List<Sample> turned = [.. loop[entry..], .. loop[..entry]];
        List<Sample> low = turned.FindAll(IsLow);
        List<Sample> high = turned[low.Count..];
        List<Sample> side = Path(OnCut(low[^1]), OnCut(low[0]))
            ?? throw new ComputationException($"The Evans function has no value near λ = {cut.Show()}.");
        return [[.. low, .. side], [.. high, .. Enumerable.Reverse(side)]];
    }
}
