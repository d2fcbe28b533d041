using System.Numerics;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

// The spectra of pulses, fronts and trains.
public static partial class WaveViews
{
    private const int BlochPhases = 13;

    /// <summary>The dispersion curves of the end states and the eigenvalues, near the origin.</summary>
    public static Figure Plot(this WaveSpectrum spectrum)
    {
        Wave wave = spectrum.Wave;
        IReadOnlyList<Complex> points = spectrum.Eigenvalues;
        double largest = points.Concat([spectrum.Ahead.At(0)[0], spectrum.Behind.At(0)[0]]).Max(z => z.Magnitude);
        double size = largest > 0 ? largest : 1;
        double right = points.Select(z => z.Real).Concat([0, spectrum.Ahead.GrowthRate, spectrum.Behind.GrowthRate]).Max();
        // Far enough for every curve to leave the panel, leftwards by diffusion or upwards by the speed.
        double spread = Math.Sqrt(8 * size / wave.Tissue.Mobile.Min(i => wave.Tissue.Diffusion[i]));
        double upTo = Math.Max(spread, Math.Min(6 * size / Math.Abs(wave.Speed), 30 * spread));
        bool isPulse = wave.Kind == WaveKind.Pulse;
        Figure figure = spectrum.Ahead.PlotCurves(upTo, legend: isPulse ? "essential spectrum" : "dispersion curves ahead");
        figure = isPulse ? figure : figure.Overlay(spectrum.Behind.PlotCurves(upTo, Ink.Orange, "dispersion curves behind"));
        figure = figure.Limits((-3 * size, right + 0.5 * size), (-4 * size, 4 * size));
        return points.Count == 0
            ? figure
            : figure.Markers(points.Select(z => z.Real), points.Select(z => z.Imaginary), Ink.Red, legend: "eigenvalues");
    }

    /// <summary>The contour with its samples and the eigenvalues, beside the turns that the Evans function makes along it.</summary>
    public static Figure PlotWinding(this WaveSpectrum spectrum)
    {
        if (spectrum.Contour.Count == 0)
        {
            throw new InputException($"This spectrum has no contour: {spectrum.Reason}.");
        }
        Complex[] loop = [.. spectrum.Contour, spectrum.Contour[0]];
        double[] x = [.. loop.Select(z => z.Real)], y = [.. loop.Select(z => z.Imaginary)];
        double[] samples = [.. loop.Select((_, k) => (double)k)];
        IReadOnlyList<Complex> zeros = spectrum.Eigenvalues;
        return Figure.Row(
            new Figure("Re λ", "Im λ").VerticalLine(0).Line(x, y, Ink.Blue)
                .Markers(x, y, Ink.Blue, legend: "samples on the contour", size: 4)
                .Markers(zeros.Select(z => z.Real), zeros.Select(z => z.Imaginary), Ink.Red, legend: "eigenvalues"),
            new Figure("sample, anticlockwise from the right", "argument of E, in turns").HorizontalLine(spectrum.Winding)
                .Line(samples, spectrum.Turns(), Ink.Blue).Markers(samples, spectrum.Turns(), Ink.Blue, size: 4));
    }

    /// <summary>The eigenvalues.</summary>
    public static DataFrame Table(this WaveSpectrum spectrum) =>
        spectrum.Eigenvalues.Select(z => new { real = z.Real, imaginary = z.Imaginary }).ToTable();

    /// <summary>
    /// The spectrum of a train near the imaginary axis, at 13 phases from 0 to π, beside its growth rates against the phase.
    /// </summary>
    public static Figure Plot(this BlochSpectrum spectrum)
    {
        (double Phase, Complex Value)[] points = Sampled(spectrum);
        var leading = points.DistinctBy(point => point.Phase);
        (double X, double Y)[] rightmost = [.. leading.Select(point => (point.Phase / Math.PI, point.Value.Real))];
        return Figure.Row(
            new Figure("Re λ", "Im λ").VerticalLine(0)
                .Markers(points.Select(point => point.Value.Real), points.Select(point => point.Value.Imaginary), Ink.Blue, size: 4),
            new Figure("phase over one wavelength, in units of π", "largest Re λ").HorizontalLine(0).Line(rightmost, Ink.Blue));
    }

    /// <summary>The eigenvalues at those phases.</summary>
    public static DataFrame Table(this BlochSpectrum spectrum) =>
        Sampled(spectrum)
            .Select(point => new { phase = point.Phase, real = point.Value.Real, imaginary = point.Value.Imaginary })
            .ToTable();

    private static (double Phase, Complex Value)[] Sampled(BlochSpectrum spectrum) =>
        [.. ParameterRange.Vary("phase", 0, Math.PI).Values(BlochPhases)
            .SelectMany(phase => spectrum.Eigenvalues(phase).Select(value => (phase, value)))];
}
