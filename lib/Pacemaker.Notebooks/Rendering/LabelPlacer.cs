using SkiaSharp;

namespace Pacemaker.Notebooks;

/// <summary>
/// Writes each label at the nearest spot that is inside the panel and clear of other labels, markers and lines.
/// The name of a diagram's point is left out sooner than written over another.
/// </summary>
internal sealed class LabelPlacer
{
    private const float Cell = 3, Height = 14, Clearance = 10;
    private const int Directions = 12;
    private static readonly float[] Distances = [5, 11, 20, 32, 46, 62];

    // The costs of a spot, in cells of line that it might cover instead.
    private const double ConfusionCost = 60, OutsideCost = 500, OverlapCost = 1000;

    // What a cell of a marker or of a leader counts for. Dots up to this size come in clouds, and count as lines do.
    private const float MarkerWeight = 12, LeaderWeight = 3, LargestDot = 4;

    // A leader stops this far short of its point, and seems to pass over another within this part of the clearance.
    private const float LeaderGap = 4, LeaderReach = 0.7f;

    // The text of a rule may stand at this many places along it.
    private const int RuleAnchors = 12;

    // Among clear spots, these prefer the nearest, then the upper right, then the first anchor.
    private const double DistanceCost = 0.25, TurnCost = 0.02, RankCost = 0.1;

    private static readonly Ink DarkGrey = new(0x444444);

    private readonly Viewport view;
    private readonly float[,] clutter;
    private readonly List<SKRect> taken = [];
    private readonly SKPoint[] labelled;

    private LabelPlacer(Viewport view, SKPoint[] labelled)
    {
        (this.view, this.labelled) = (view, labelled);
        clutter = new float[(int)(Math.Max(0, view.Area.Width) / Cell) + 2, (int)(Math.Max(0, view.Area.Height) / Cell) + 2];
    }

    public static void Paint(SKCanvas canvas, Panel panel, Viewport view)
    {
        LabelLayer[] labels = [.. LabelThinning.Thin(panel.Layers.OfType<LabelLayer>(), view).OrderBy(label => !label.Pinned)];
        RuleLayer[] rules = [.. panel.Layers.OfType<RuleLayer>().Where(rule => rule.Text is not null)];
        if (labels.Length + rules.Length == 0)
        {
            return;
        }
        IEnumerable<SKPoint> named = labels.Where(label => !label.Pinned).Select(label => view.At(label.X[0], label.Y[0]));
        var placer = new LabelPlacer(view, [.. named.Where(view.Holds)]);
        foreach (Layer layer in panel.Layers)
        {
            placer.Occupy(layer);
        }
        foreach (LabelLayer label in labels)
        {
            placer.Write(canvas, label.Text, label.Ink, [view.At(label.X[0], label.Y[0])], label.Pinned, mayOmit: label.Kind is not null);
        }
        foreach (RuleLayer rule in rules)
        {
            var (start, end) = placer.Ends(rule);
            SKPoint[] anchors = [.. Enumerable.Range(0, RuleAnchors).Select(i => Between(start, end, (i + 0.5f) / (RuleAnchors + 0.5f)))];
            placer.Write(canvas, rule.Text!, rule.Ink == Ink.Grey ? DarkGrey : rule.Ink, anchors, pinned: false, mayOmit: false);
        }
    }

    private static SKPoint Between(SKPoint a, SKPoint b, float share) => new(float.Lerp(a.X, b.X, share), float.Lerp(a.Y, b.Y, share));

    private (SKPoint Start, SKPoint End) Ends(RuleLayer rule) => rule.X is [var x]
        ? (new(view.At(x, 1).X, view.Area.Top), new(view.At(x, 1).X, view.Area.Bottom))
        : (new(view.Area.Right, view.At(1, rule.Y[0]).Y), new(view.Area.Left, view.At(1, rule.Y[0]).Y));

    private void Occupy(Layer layer)
    {
        switch (layer)
        {
            case LineLayer:
                var (x, y) = view.Clip(layer);
                for (int i = 1; i < x.Length; i++)
                {
                    Occupy(new SKPoint(view.Across(x[i - 1]), view.Up(y[i - 1])), new SKPoint(view.Across(x[i]), view.Up(y[i])), 1);
                }
                break;
            case RuleLayer rule when Ends(rule) is var (start, end) && view.Holds(start):
                Occupy(start, end, 1);
                break;
            case MarkerLayer markers:
                foreach (SKPoint at in markers.X.Zip(markers.Y, view.At).Where(view.Holds))
                {
                    OccupyDisc(at, (float)markers.Size / 2 - 1, markers.Size > LargestDot ? MarkerWeight : 1);
                }
                break;
        }
    }

    private void OccupyDisc(SKPoint centre, float radius, float weight)
    {
        int rows = (int)(2 * Math.Max(0, radius) / Cell);
        for (int row = -rows; row <= rows; row++)
        {
            float down = row * Cell / 2;
            float across = MathF.Sqrt(Math.Max(0, radius * radius - down * down));
            Occupy(centre + new SKPoint(-across, down), centre + new SKPoint(across, down), weight);
        }
    }

    private void Occupy(SKPoint from, SKPoint to, float weight)
    {
        float length = SKPoint.Distance(from, to);
        for (float along = 0; along <= length; along += Cell / 2)
        {
            SKPoint at = Between(from, to, length > 0 ? along / length : 0);
            if (view.Holds(at))
            {
                ref float cell = ref clutter[(int)((at.X - view.Area.Left) / Cell), (int)((at.Y - view.Area.Top) / Cell)];
                cell = Math.Max(cell, weight);
            }
        }
    }

    private void Write(SKCanvas canvas, string text, Ink ink, SKPoint[] anchors, bool pinned, bool mayOmit)
    {
        // A lone symbol, such as a circled number, needs the larger size to be read.
        float size = pinned && text is [not (>= '0' and <= '9')] ? Lettering.Normal : Lettering.Small;
        float width = Lettering.Width(text, size) + 4;
        var spots = anchors.Where(view.Holds).SelectMany((anchor, rank) =>
            from distance in pinned ? [0] : Distances
            from turn in Enumerable.Range(0, Directions)
            let box = Beside(anchor, distance, turn, width)
            let hindrance = Cost(box) + (pinned ? 0 : Confusion(anchor, box, distance))
            let cost = hindrance + DistanceCost * distance + TurnCost * turn + RankCost * rank
            select (Anchor: anchor, Distance: distance, Box: box, Cost: cost)).ToArray();
        if (spots.Length == 0)
        {
            return;
        }
        var best = spots.MinBy(spot => spot.Cost);
        if (mayOmit && taken.Exists(best.Box.IntersectsWith))
        {
            return;
        }
        taken.Add(best.Box);
        if (best.Distance > Distances[1])
        {
            SKPoint edge = Nearest(best.Box, best.Anchor);
            canvas.Stroke(Between(best.Anchor, edge, LeaderGap / best.Distance), edge, ink == Ink.White ? ink : DarkGrey, 0.8);
            Occupy(best.Anchor, edge, LeaderWeight);
        }
        canvas.Write(text, best.Box.MidX, best.Box.MidY, size, ink: ink, halo: true);
    }

    private static SKRect Beside(SKPoint anchor, float distance, int turn, float width)
    {
        var (sin, cos) = MathF.SinCos((turn + 1) * MathF.Tau / Directions);
        float side = distance == 0 ? 0 : 1 / Math.Max(Math.Abs(sin), Math.Abs(cos));
        float centreX = anchor.X + cos * (distance + side * width / 2);
        float centreY = anchor.Y - sin * (distance + side * Height / 2);
        return SKRect.Create(centreX - width / 2, centreY - Height / 2, width, Height);
    }

    private static SKPoint Nearest(SKRect box, SKPoint point) =>
        new(Math.Clamp(point.X, box.Left, box.Right), Math.Clamp(point.Y, box.Top, box.Bottom));

    /// <summary>The cost of a spot that seems to be another point's: it is as near to that, or its leader passes over it.</summary>
    private double Confusion(SKPoint anchor, SKRect box, float distance)
    {
        float Gap(SKPoint point) => SKPoint.Distance(point, Nearest(box, point));
        bool IsOnLeader(SKPoint other)
        {
            float apart = SKPoint.Distance(anchor, other);
            SKPoint abreast = Between(anchor, Nearest(box, anchor), Math.Min(1, apart / Gap(anchor)));
            return SKPoint.Distance(other, abreast) < LeaderReach * Math.Min(Clearance, apart);
        }
        bool hasLeader = distance > Distances[1];
        bool CouldOwnLabel(SKPoint other) => hasLeader ? Gap(other) < Clearance || IsOnLeader(other) : Gap(other) < Gap(anchor) + Clearance;
        return ConfusionCost * labelled.Count(other => other != anchor && CouldOwnLabel(other));
    }

    private double Cost(SKRect box)
    {
        double cost = (view.Area.Contains(box) ? 0 : OutsideCost) + OverlapCost * taken.Count(other => other.IntersectsWith(box));
        (float left, float top) = (box.Left - view.Area.Left, box.Top - view.Area.Top);
        (float right, float bottom) = (box.Right - view.Area.Left, box.Bottom - view.Area.Top);
        for (int i = Math.Max(0, (int)(left / Cell)); i < clutter.GetLength(0) && i * Cell <= right; i++)
        {
            for (int j = Math.Max(0, (int)(top / Cell)); j < clutter.GetLength(1) && j * Cell <= bottom; j++)
            {
                cost += clutter[i, j];
            }
        }
        return cost;
    }
}
