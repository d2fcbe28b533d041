using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>Maps a panel's coordinates to its rectangle on the page.</summary>
internal sealed record Viewport(AxisScale X, AxisScale Y, SKRect Area)
{
    public float Across(double position) => (float)(Area.Left + X.Fraction(position) * Area.Width);

    public float Up(double position) => (float)(Area.Bottom - Y.Fraction(position) * Area.Height);

    public SKPoint At(double x, double y) => new(Across(X.Position(x)), Up(Y.Position(y)));

    public bool Holds(SKPoint point) => SKRect.Inflate(Area, 0.5f, 0.5f).Contains(point);

    public (double[] X, double[] Y) Positions(Layer layer) => ([.. layer.X.Select(X.Position)], [.. layer.Y.Select(Y.Position)]);

    /// <summary>
    /// The positions of a line, cut to the neighbourhood of the panel, with NaN in the gaps.
    /// At a deep zoom, what lies far outside would overflow single precision and take minutes to dash.
    /// </summary>
    public (double[] X, double[] Y) Clip(Layer line)
    {
        List<double> xs = [], ys = [];
        bool joined = false;
        for (int i = 1; i < line.X.Length; i++)
        {
            double x0 = X.Position(line.X[i - 1]), y0 = Y.Position(line.Y[i - 1]);
            double x1 = X.Position(line.X[i]), y1 = Y.Position(line.Y[i]);
            var (enterX, leaveX) = Inside(X.Fraction(x0), X.Fraction(x1));
            var (enterY, leaveY) = Inside(Y.Fraction(y0), Y.Fraction(y1));
            double enter = Math.Max(enterX, enterY), leave = Math.Min(leaveX, leaveY);
            if (enter <= leave && double.IsFinite(x0 + x1 + y0 + y1))
            {
                if (!joined)
                {
                    xs.AddRange([double.NaN, double.Lerp(x0, x1, enter)]);
                    ys.AddRange([double.NaN, double.Lerp(y0, y1, enter)]);
                }
                xs.Add(double.Lerp(x0, x1, leave));
                ys.Add(double.Lerp(y0, y1, leave));
                joined = leave == 1;
            }
            else
            {
                joined = false;
            }
        }
        return ([.. xs.Skip(1)], [.. ys.Skip(1)]);
    }

    /// <summary>The part of a segment, as fractions of it, that lies in or just outside the unit interval.</summary>
    private static (double Enter, double Leave) Inside(double from, double to)
    {
        const double Low = -0.01, High = 1.01;
        if (from == to)
        {
            return from is >= Low and <= High ? (0, 1) : (1, 0);
        }
        double a = (Low - from) / (to - from), b = (High - from) / (to - from);
        return (Math.Max(0, Math.Min(a, b)), Math.Min(1, Math.Max(a, b)));
    }
}
