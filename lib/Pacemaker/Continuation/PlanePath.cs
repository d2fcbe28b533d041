using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>The shape of a bifurcation curve in the parameter plane, as a chain of cubics that can be drawn at any magnification.</summary>
internal sealed class PlanePath(IEnumerable<Cubic> cubics)
{
    private const double Accuracy = 1e-8;

    /// <summary>Enough to tell whether a point lies on the curve.</summary>
    private const double NearbyAccuracy = 2e-7;

    public Cubic[] Cubics { get; } = [.. cubics];

    public PlanePath Reversed() => new(Cubics.Reverse().Select(cubic => cubic.Part(1, 0)));

    public static Complex Place(double[] u) => new(u[^2], u[^1]);

    /// <summary>
    /// A segment's shape, carried on to the points that it stops just short of. Where it matters, further points
    /// are solved for, until the cubics have this accuracy.
    /// </summary>
    public static PlanePath Of(Segment segment, Predicate<Cubic>? matters = null, double accuracy = Accuracy)
    {
        IEnumerable<Cubic> Shape(Arc arc, int halvings)
        {
            Cubic cubic = Along(arc);
            if (halvings == 0 || matters?.Invoke(cubic) == false || arc.Middle is not { } middle)
            {
                return [cubic];
            }
            // Each halving divides the error by 16.
            int further = new PlanePath([cubic]).Nearest(Place(middle.U), 1).Distance > 8 * accuracy ? halvings - 1 : 0;
            return [.. Shape(new Arc(arc.Start, middle), further), .. Shape(new Arc(middle, arc.End), further)];
        }
        Cubic[] cubics =
        [
            .. Closing(segment.Arcs[0].Start.Reversed(), segment.From).Select(cubic => cubic.Part(1, 0)),
            .. segment.Arcs.SelectMany(arc => Shape(arc, halvings: 4)),
            .. Closing(segment.Arcs[^1].End, segment.To),
        ];
        // Each curve misses a point by its own error. Passing through it exactly, they leave no gap between regions.
        static Complex Through(BranchEnd end, Complex own) =>
            end.Point is { } point && (Place(point.Source.U) - own).Magnitude < SpecialPoint.Accuracy ? Place(point.Source.U) : own;
        cubics[0] = cubics[0] with { Start = Through(segment.From, cubics[0].Start) };
        cubics[^1] = cubics[^1] with { End = Through(segment.To, cubics[^1].End) };
        return new PlanePath(cubics);
    }

    /// <summary>The parabola from a curve's last solution to the point into which its orbits shrink, if it ends so.</summary>
    public static IEnumerable<Cubic> Closing(CurvePoint last, BranchEnd end) =>
        end is { StopsShort: true, Point: { } point } && (Place(point.Source.U) - Place(last.U)).Magnitude > Accuracy
            ? [Cubic.Towards(Place(last.U), Place(last.Tangent), Place(point.Source.U))]
            : [];

    /// <summary>A segment's shape, refined only where it may pass through a point.</summary>
    public static PlanePath Around(Complex point, Segment segment) => Of(segment, cubic => MayPass(point, cubic), NearbyAccuracy);

    /// <summary>A quick test, which is false only if a segment is far from a point.</summary>
    public static bool MayPass(Complex point, Segment segment) =>
        segment.From.StopsShort || segment.To.StopsShort || segment.Arcs.Exists(arc => MayPass(point, Along(arc)));

    /// <summary>The distance from a point to a line segment, and the fraction along it at which that is least.</summary>
    public static (double Distance, double Fraction) ToSegment(Complex point, Complex start, Complex end)
    {
        (Complex chord, Complex offset) = (end - start, point - start);
        double square = chord.Real * chord.Real + chord.Imaginary * chord.Imaginary;
        double fraction = square == 0 ? 0 : Math.Clamp((offset.Real * chord.Real + offset.Imaginary * chord.Imaginary) / square, 0, 1);
        return (Cubic.Length(fraction * chord - offset), fraction);
    }

    public bool IsNear(Complex point, double within) => Nearest(point, within).Distance < within;

    /// <summary>
    /// The distance to a point, and the cubic and the fraction of it that are nearest.
    /// Distances beyond <paramref name="within"/> are infinite.
    /// </summary>
    public (double Distance, int Cubic, double Fraction) Nearest(Complex point, double within)
    {
        (double Distance, int Cubic, double Fraction) best = (double.PositiveInfinity, 0, 0);
        void Search(int k, double from, double to)
        {
            Cubic part = Cubics[k].Part(from, to);
            (double distance, double fraction) = ToSegment(point, part.Start, part.End);
            const double ShareOfDistance = 0.02;
            bool mayBeNearer = distance - part.Bulge < Math.Min(within, best.Distance);
            if (mayBeNearer && part.Bulge > Math.Max(Accuracy, ShareOfDistance * distance))
            {
                Search(k, from, (from + to) / 2);
                Search(k, (from + to) / 2, to);
            }
            else if (distance < Math.Min(within, best.Distance))
            {
                best = (distance, k, double.Lerp(from, to, fraction));
            }
        }
        for (int k = 0; k < Cubics.Length; k++)
        {
            Search(k, 0, 1);
        }
        return best;
    }

    /// <summary>
    /// Polylines for the parts inside a window, in fractions of that window, which stray from the curve by less than
    /// <paramref name="error"/>.
    /// </summary>
    public List<List<Complex>> Within(PlaneWindow window, double error)
    {
        var lines = new List<List<Complex>>();
        bool isOpen = false;
        void Draw(Cubic cubic)
        {
            Complex chord = cubic.End - cubic.Start;
            // Only the part of the bulge across the chord shows, unless the cubic doubles back.
            double bulge = cubic.Bulge;
            double sideways = Math.Abs((cubic.StartSlope / chord).Imaginary) + Math.Abs((cubic.EndSlope / chord).Imaginary);
            const double Slight = 0.1;
            double sag = bulge < Slight * chord.Magnitude ? sideways * chord.Magnitude * 4 / 27 : bulge;
            if (sag > error && PlaneWindow.Clip(cubic.Start, cubic.End, margin: bulge) is not null)
            {
                Draw(cubic.Part(0, 0.5));
                Draw(cubic.Part(0.5, 1));
            }
            else if (PlaneWindow.Clip(cubic.Start, cubic.End, margin: 0) is (double from, double to))
            {
                if (!isOpen || from > 0)
                {
                    lines.Add([cubic.Start + from * chord]);
                }
                lines[^1].Add(cubic.Start + to * chord);
                isOpen = to == 1;
            }
            else
            {
                isOpen = false;
            }
        }
        foreach (Cubic cubic in Cubics)
        {
            (Complex start, Complex end) = (window.Inward(cubic.Start), window.Inward(cubic.End));
            Draw(new Cubic(start, window.Stretch(cubic.StartSlope), end, window.Stretch(cubic.EndSlope)));
        }
        return lines;
    }

    private static Cubic Along(Arc arc) =>
        new(Place(arc.Start.U), arc.Length * Place(arc.Start.Tangent), Place(arc.End.U), arc.Length * Place(arc.End.Tangent));

    private static bool MayPass(Complex point, Cubic cubic)
    {
        // How far a curve may be from the cubic of one step.
        const double Roughness = 3e-4;
        return ToSegment(point, cubic.Start, cubic.End).Distance < cubic.Bulge + Roughness;
    }
}
