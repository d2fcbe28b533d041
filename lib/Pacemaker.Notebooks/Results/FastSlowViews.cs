namespace Pacemaker.Notebooks;

/// <summary>Figures of fast-slow analyses.</summary>
public static class FastSlowViews
{
    // The view reaches this share of the trajectory's height above and below it.
    private const double Margin = 0.25;

    /// <summary>Draws the fast subsystem's diagram, with the slow nullcline in orange and the trajectory in blue.</summary>
    public static Figure Plot(this FastSlowDiagram analysis)
    {
        IReadOnlyList<double> heights = analysis.Trajectory[analysis.Shown];
        Figure fast = analysis.Fast.Plot(analysis.Shown);
        Figure figure = new Figure(analysis.Fast.Model.Label(analysis.Slow), analysis.Fast.Model.Label(analysis.Shown))
            .Line(analysis.Trajectory[analysis.Slow], heights, Ink.Blue, legend: "trajectory", width: 0.8).Overlay(fast);
        foreach (Nullcline nullcline in analysis.Nullclines)
        {
            figure = figure.Line(nullcline.Points, Ink.Orange, legend: $"{analysis.Slow} nullcline");
        }
        double[] shown = [.. heights, .. analysis.Fast.Points.Select(point => point.State[analysis.Shown])];
        double margin = Margin * (shown.Max() - shown.Min());
        (double, double)? view = margin > 0 ? (shown.Min() - margin, shown.Max() + margin) : null;
        return figure.Limits((analysis.Fast.Range.Low, analysis.Fast.Range.High), view);
    }

    /// <summary>Draws the fast subsystem's curves, with the trajectory in black.</summary>
    public static Figure Plot(this FastSlowPlane analysis)
    {
        (TwoParameterDiagram fast, Trajectory run) = (analysis.Fast, analysis.Trajectory);
        return fast.Plot().Line(run[fast.Horizontal.Name], run[fast.Vertical.Name], Ink.Black, legend: "trajectory", width: 1);
    }
}
