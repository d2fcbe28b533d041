using System.Numerics;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

// The stability of uniform states.
public static partial class TissueViews
{
    // By default the wavenumbers reach these multiples of the fastest-growing one, or else of the typical one.
    private const double BeyondPeak = 2.5, BeyondTypical = 2;

    private const int CurvePoints = 2001, MostCurvePoints = 10_000, MostHalvings = 12;

    // An eigenvalue surely continues a curve if it is this much nearer to it than any other.
    private const double ClearlyNearest = 0.2;

    /// <summary>Seen at rest, the growth rate against the wavenumber. Seen from a wave, the curves λ(k) in the complex plane.</summary>
    public static Figure Plot(this Dispersion dispersion) => dispersion.Speed == 0 ? dispersion.PlotGrowth() : dispersion.PlotCurves();

    /// <summary>The largest real part of λ against the wavenumber, from 0 to <paramref name="upTo"/>.</summary>
    public static Figure PlotGrowth(this Dispersion dispersion, double? upTo = null, Ink? ink = null, string? legend = null)
    {
        bool hasPeak = dispersion.FastestWavenumber > 0 && dispersion.FastestWavenumber < dispersion.Wavenumbers[^1];
        double last = upTo ?? (hasPeak ? BeyondPeak * dispersion.FastestWavenumber : BeyondTypical * dispersion.TypicalWavenumber);
        return new Figure("wavenumber k", "largest Re λ").HorizontalLine(0)
            .Curve(k => dispersion.At(k)[0].Real, 0, last, ink ?? Ink.Blue, legend: legend);
    }

    /// <summary>The curves λ(k) in the complex plane, for wavenumbers from -<paramref name="upTo"/> to <paramref name="upTo"/>.</summary>
    public static Figure PlotCurves(this Dispersion dispersion, double? upTo = null, Ink? ink = null, string? legend = null)
    {
        double last = upTo ?? BeyondTypical * dispersion.TypicalWavenumber;
        Complex[] points = [.. Curves(dispersion, last).SelectMany(curve => curve.Append(Complex.NaN))];
        return new Figure("Re λ", "Im λ").VerticalLine(0)
            .Line(points.Select(z => z.Real), points.Select(z => z.Imaginary), ink ?? Ink.Blue, legend: legend);
    }

    /// <summary>The dispersion relation at the onset.</summary>
    public static Figure Plot(this Onset onset) => onset.Dispersion.Plot();

    /// <summary>The growth rate against the wavenumber.</summary>
    public static Figure Plot(this TuringAnalysis analysis) => analysis.Dispersion.PlotGrowth();

    /// <summary>The conditions, and which of them hold.</summary>
    public static DataFrame Table(this TuringAnalysis analysis) =>
        analysis.Conditions
            .Select(condition => new { condition = condition.Statement, value = condition.Value, holds = condition.Holds })
            .ToTable();

    /// <summary>
    /// Joins each eigenvalue to the nearest at the next wavenumber, since their order by real part changes where curves cross.
    /// </summary>
    private static List<Complex>[] Curves(Dispersion dispersion, double last)
    {
        // The samples crowd towards zero, where the curves turn.
        double[] wavenumbers = [.. ParameterRange.Vary("k", -last, last).Values(CurvePoints).Select(k => k * Math.Abs(k / last))];
        List<Complex>[] curves = [.. dispersion.At(wavenumbers[0]).Select(value => new List<Complex> { value })];
        foreach ((double from, double to) in wavenumbers.Zip(wavenumbers.Skip(1)))
        {
            Extend(from, to, MostHalvings);
        }
        return curves;

        // Where two curves meet they move like a square root, and need shorter steps.
        void Extend(double from, double to, int halvings)
        {
            List<Complex> unclaimed = [.. dispersion.At(to)];
            Complex[] expected = [.. curves.Select(curve => curve[^1] + new Complex(0, (to - from) * dispersion.Speed))];
            bool IsUnsure(Complex z) =>
                unclaimed.Select(value => (value - z).Magnitude).Order().ToArray() is [var nearest, var next, ..]
                && nearest > ClearlyNearest * next;
            if (halvings > 0 && curves[0].Count < MostCurvePoints && expected.Any(IsUnsure))
            {
                Extend(from, (from + to) / 2, halvings - 1);
                Extend((from + to) / 2, to, halvings - 1);
                return;
            }
            foreach ((List<Complex> curve, Complex z) in curves.Zip(expected))
            {
                curve.Add(unclaimed.MinBy(value => (value - z).Magnitude));
                unclaimed.Remove(curve[^1]);
            }
        }
    }
}
