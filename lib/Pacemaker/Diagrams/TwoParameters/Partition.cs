using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>
/// Divides the unit square by polylines. Parallel cuts through every vertex and crossing leave trapezoids, and those that share
/// a stretch of a cut belong to one part. The cuts are tilted, so that no curve is likely to run along one.
/// </summary>
internal static class Partition
{
    /// <summary>A crossing nearer a cut than this lies on it.</summary>
    private const double ThinnestStrip = 1e-12;

    /// <summary>How many of a part's widest places are tried as its innermost point.</summary>
    private const int Candidates = 30;

    /// <summary>How far the polylines may stray from their curves. Tangent curves seem to cross where they are closer than this.</summary>
    public const double Blur = 1e-7;

    /// <summary>A part is kept if some point of it is this far from every curve.</summary>
    public const double LeastClearance = 5 * Blur;

    private static readonly Complex Tilt = Complex.FromPolarCoordinates(1, 0.1234567);

    /// <summary>
    /// The parts, each as polygons that tile it, with the point furthest inside that was found. Ends within
    /// <paramref name="gap"/> of each other, or of the square's edge, meet. Null if the budget runs out.
    /// </summary>
    public static List<(Complex[][] Polygons, Complex Inside)>? Divide(IEnumerable<List<Complex>> polylines, double gap, Budget budget)
    {
        var ends = new List<Complex>();
        Complex Joined(Complex end)
        {
            static double PastEdge(double x, double gap) => x < gap ? -Blur : x > 1 - gap ? 1 + Blur : x;
            ends.Add(new Complex(PastEdge(end.Real, gap), PastEdge(end.Imaginary, gap)));
            return ends.Find(other => (other - ends[^1]).Magnitude < gap);
        }
        List<Complex> frame = [0, 1, new(1, 1), new(0, 1), 0];
        Edge[] edges =
        [
            .. polylines.Select(line => (List<Complex>)[Joined(line[0]), .. line[1..^1], Joined(line[^1])]).Append(frame)
                .SelectMany(line => line.Zip(line.Skip(1), (a, b) => new Edge(a * Tilt, b * Tilt))).OrderBy(edge => edge.Low.Imaginary),
        ];
        if (Sweep(edges, budget) is not { } strips)
        {
            return null;
        }
        Band[] bands = [.. edges.Chunk(Band.Size).Select(band => new Band(band))];
        return
        [
            .. from part in strips.GroupBy(strip => strip.Root)
               let inside = Innermost(part, bands)
               where inside.Clearance > LeastClearance
               select (part.Select(strip => strip.Polygon()).ToArray(), inside.Point / Tilt),
        ];
    }

    private static List<Strip>? Sweep(Edge[] edges, Budget budget)
    {
        double[] levels = [.. edges.SelectMany(edge => (double[])[edge.Low.Imaginary, edge.High.Imaginary]).Distinct().Order()];
        List<Strip> all = [], open = [];
        var active = new List<Edge>();
        (int entered, int next) = (0, 1);
        for (double low = levels[0], high; next < levels.Length; low = high)
        {
            Work.ThrowIfCancelled();
            budget.Spend(active.Count * (300 + 20.0 * active.Count));
            if (budget.IsSpent)
            {
                return null;
            }
            active.RemoveAll(edge => edge.High.Imaginary <= low);
            for (; entered < edges.Length && edges[entered].Low.Imaginary <= low; entered++)
            {
                if (edges[entered].High.Imaginary > low)
                {
                    active.Add(edges[entered]);
                }
            }
            high = FirstCrossing(active, low, levels[next]);
            next += high == levels[next] ? 1 : 0;
            open = Extend(open, active, low, high, all);
        }
        return all;
    }

    /// <summary>Sorts the edges from left to right, and gives the level up to which that order holds.</summary>
    private static double FirstCrossing(List<Edge> active, double low, double high)
    {
        while (true)
        {
            double middle = (low + high) / 2, top = high;
            active.Sort((a, b) => a.At(middle).CompareTo(b.At(middle)));
            for (int k = 1; k < active.Count; k++)
            {
                double below = active[k].At(low) - active[k - 1].At(low), above = active[k].At(high) - active[k - 1].At(high);
                double level = low + (high - low) * below / (below - above);
                top = below * above < 0 && level > low + ThinnestStrip && level < high - ThinnestStrip ? Math.Min(top, level) : top;
            }
            if (top == high)
            {
                return high;
            }
            high = top;
        }
    }

    private static List<Strip> Extend(List<Strip> open, List<Edge> active, double low, double high, List<Strip> all)
    {
        var cells = Enumerable.Range(1, Math.Max(0, active.Count - 1)).Select(k => (Left: active[k - 1], Right: active[k])).ToArray();
        double Overlap(Strip strip, Edge left, Edge right) =>
            Math.Min(strip.Right[^1].Real, right.At(low)) - Math.Max(strip.Left[^1].Real, left.At(low));
        List<Strip>[] below = Array.ConvertAll(cells, cell => open.FindAll(strip => Overlap(strip, cell.Left, cell.Right) > 4 * Blur));
        var next = new List<Strip>();
        foreach ((int k, (Edge left, Edge right)) in cells.Index())
        {
            if (Math.Max(right.At(low) - left.At(low), right.At(high) - left.At(high)) < Blur)
            {
                continue;
            }
            if (below[k] is not [{ } strip] || below.Count(others => others.Contains(strip)) > 1)
            {
                strip = new Strip();
                all.Add(strip);
                below[k].ForEach(strip.Join);
            }
            strip.Add(left, right, low, high);
            next.Add(strip);
        }
        return next;
    }

    private static (Complex Point, double Clearance) Innermost(IEnumerable<Strip> part, Band[] bands)
    {
        Work.ThrowIfCancelled();
        (Complex Point, double Clearance) best = default;
        var widest = part.SelectMany(strip => strip.Centres()).OrderByDescending(centre => centre.Width).Take(Candidates);
        foreach ((Complex candidate, _, double toSide) in widest)
        {
            double clearance = toSide + 2 * Blur;
            for (int k = 0; k < bands.Length && clearance > best.Clearance; k++)
            {
                clearance = bands[k].Distance(candidate, atMost: clearance);
            }
            best = clearance > best.Clearance ? (candidate, clearance) : best;
        }
        return best;
    }

    /// <summary>Edges that start at about one level. Most bands lie wholly above or below any one point.</summary>
    private sealed class Band(Edge[] edges)
    {
        public const int Size = 128;

        private readonly double bottom = edges[0].Low.Imaginary, top = edges.Max(edge => edge.High.Imaginary);

        public double Distance(Complex point, double atMost)
        {
            bool isNear = bottom < point.Imaginary + atMost && top >= point.Imaginary - atMost;
            foreach (Edge edge in isNear ? edges : [])
            {
                if (edge.MayBeWithin(atMost, point))
                {
                    atMost = Math.Min(atMost, PlanePath.ToSegment(point, edge.Low, edge.High).Distance);
                }
            }
            return atMost;
        }
    }

    private sealed class Edge(Complex a, Complex b)
    {
        public Complex Low { get; } = a.Imaginary < b.Imaginary ? a : b;

        public Complex High { get; } = a.Imaginary < b.Imaginary ? b : a;

        public bool MayBeWithin(double distance, Complex point) => High.Imaginary >= point.Imaginary - distance
            && Math.Abs(2 * point.Real - Low.Real - High.Real) <= 2 * distance + Math.Abs(High.Real - Low.Real);

        public double At(double level) => Low.Real + (High.Real - Low.Real) * (level - Low.Imaginary) / (High.Imaginary - Low.Imaginary);
    }

    /// <summary>Trapezoids one above the other, with no fork between them.</summary>
    private sealed class Strip
    {
        private Strip? joined;
        private (Edge? Left, Edge? Right) latest;

        public List<Complex> Left { get; } = [];

        public List<Complex> Right { get; } = [];

        /// <summary>The strip that stands for all those joined to this one.</summary>
        public Strip Root
        {
            get
            {
                Strip root = this;
                while (root.joined is { } next)
                {
                    root.joined = next.joined ?? next;
                    root = next;
                }
                return root;
            }
        }

        public void Join(Strip other) => other.Root.joined = other.Root == Root ? null : Root;

        public void Add(Edge left, Edge right, double low, double high)
        {
            Grow(Left, left, left == latest.Left, low, high);
            Grow(Right, right, right == latest.Right, low, high);
            latest = (left, right);
        }

        public Complex[] Polygon() => [.. Right.Concat(Enumerable.Reverse(Left)).Select(point => point / Tilt)];

        public IEnumerable<(Complex Point, double Width, double ToSide)> Centres()
        {
            static double Across(List<Complex> side, double level)
            {
                int k = side.FindIndex(point => point.Imaginary >= level);
                return new Edge(side[k - 1], side[k]).At(level);
            }
            double bottom = Left[0].Imaginary, height = Left[^1].Imaginary - bottom;
            return from k in Enumerable.Range(1, 9)
                   let level = bottom + height * k / 10
                   let left = Across(Left, level)
                   let right = Across(Right, level)
                   select (new Complex((left + right) / 2, level), Math.Min(right - left, 2 * height), (right - left) / 2);
        }

        private static void Grow(List<Complex> side, Edge edge, bool continues, double low, double high)
        {
            if (side.Count == 0 || Math.Abs(side[^1].Real - edge.At(low)) > Blur)
            {
                side.Add(new Complex(edge.At(low), low));
            }
            else if (continues)
            {
                side.RemoveAt(side.Count - 1);
            }
            side.Add(new Complex(edge.At(high), high));
        }
    }
}
