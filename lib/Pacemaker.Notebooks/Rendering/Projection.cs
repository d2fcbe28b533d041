namespace Pacemaker.Notebooks;

/// <summary>Turns a panel with three axes into a flat drawing of a box, seen from afar.</summary>
internal static class Projection
{
    // In edges of the box: how far a tick's number and an axis's name stand from their axis, and where the upright axis has its name.
    private const double TickGap = 0.1, NameGap = 0.34, UprightNameLevel = 1.13, UprightNameGap = 0.02;

    // What the page shows from left to right, with room for the upright axis's numbers.
    private const double LeftEdge = -1.02, RightEdge = 0.9;

    public static Panel Flatten(Panel panel)
    {
        Layer[] solid = [.. panel.Layers.Where(layer => layer.Z is not null)];
        Axis[] axes = [panel.X, panel.Y, panel.Z!];
        AxisScale[] scales =
        [
            Scale(panel.X, solid.SelectMany(layer => layer.X)),
            Scale(panel.Y, solid.SelectMany(layer => layer.Y)),
            Scale(panel.Z!, solid.SelectMany(layer => layer.Z!)),
        ];
        var (sinA, cosA) = Math.SinCos(double.DegreesToRadians(panel.View.Azimuth));
        var (sinE, cosE) = Math.SinCos(double.DegreesToRadians(panel.View.Elevation));

        // The box is the unit cube.
        (double X, double Y) Project(double[] p) =>
            ((p[0] - 0.5) * cosA - (p[1] - 0.5) * sinA, ((p[0] - 0.5) * sinA + (p[1] - 0.5) * cosA) * sinE + (p[2] - 0.5) * cosE);
        LineLayer Edge(Ink ink, double width, params double[][] corners) =>
            new([.. corners.Select(c => Project(c).X)], [.. corners.Select(c => Project(c).Y)], Dash.Solid, width) { Ink = ink };

        // The floor and the two far walls carry the grid; the axes run along near edges.
        double[] far = [sinA > 0 ? 1 : 0, cosA > 0 ? 1 : 0, 0];
        double[][] axisEdges = [[0, 1 - far[1], 0], [1 - far[0], 0, 0], [cosA > 0 ? 0 : 1, sinA > 0 ? 1 : 0, 0]];
        List<Layer> layers = [], edges = [];
        for (int a = 0; a < 3; a++)
        {
            int b = (a + 1) % 3, c = (a + 2) % 3;
            var ticks = scales[a].Ticks(4.5);
            foreach (double level in ticks.Select(tick => scales[a].Fraction(tick.Position)).Concat([0, 1]))
            {
                double[] corner = With(far, a, level);
                Ink grey = Ink.Grey.Lighter(level is 0 or 1 ? 0.4 : 0.75);
                layers.Add(Edge(grey, 0.8, With(corner, b, 1 - far[b]), corner, With(corner, c, 1 - far[c])));
            }
            edges.Add(Edge(Ink.Black, 1, With(axisEdges[a], a, 0), With(axisEdges[a], a, 1)));

            double side = Math.Sign(Project(With(axisEdges[a], a, 0.5)).X);
            LabelLayer Text(string text, double level, double away)
            {
                var (x, y) = Project(With(axisEdges[a], a, level));
                return new LabelLayer([x + side * away * (a == 2 ? 1.3 : 0.8)], [y - (a == 2 ? 0 : 0.75 * away)], text, Pinned: true);
            }
            layers.AddRange(ticks.Select(tick => Text(tick.Text, scales[a].Fraction(tick.Position), TickGap)));
            layers.Add(a == 2 ? Text(axes[a].Label, UprightNameLevel, UprightNameGap) : Text(axes[a].Label, 0.5, NameGap));
        }
        layers.AddRange(edges);
        foreach (Layer layer in solid)
        {
            double[] InBox(int i) => [scales[0].Fraction(layer.X[i]), scales[1].Fraction(layer.Y[i]), scales[2].Fraction(layer.Z![i])];
            var points = Enumerable.Range(0, layer.X.Length).Select(InBox).Select(Project).ToArray();
            layers.Add(layer with { X = [.. points.Select(p => p.X)], Y = [.. points.Select(p => p.Y)], Z = null });
        }
        var (low, high) = AxisScale.Extent(layers.SelectMany(layer => layer.Y), 0.04);
        return panel with { X = new Axis("", (LeftEdge, RightEdge)), Y = new Axis("", (low, high)), Z = null, Layers = layers };
    }

    private static AxisScale Scale(Axis axis, IEnumerable<double> values)
    {
        var (low, high) = axis.Limits ?? AxisScale.Extent(values, 0.06);
        return new AxisScale(low, high);
    }

    private static double[] With(double[] point, int axis, double value) => [.. point.Select((old, i) => i == axis ? value : old)];
}
