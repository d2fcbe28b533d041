using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of phase portraits and phase responses.</summary>
public static class PortraitViews
{
    // Arrowheads stand this far apart along a curve, in units of the window's side.
    private const double ArrowSpacing = 0.6;
    private const int MostArrows = 3, FieldArrowsASide = 15;

    /// <summary>Draws the field, nullclines, saddles' manifolds, cycles and equilibria, with any orbits that are given.</summary>
    public static Figure Plot(this PhasePortrait portrait, params Trajectory[] orbits)
    {
        var (x, y) = (portrait.Horizontal, portrait.Vertical);
        var field = portrait.Field(FieldArrowsASide);
        Ink pale = Ink.Grey.Lighter(0.45);
        Figure figure = Figure.Over(portrait.Model, x, y)
            .Arrows(field.Select(at => at.X), field.Select(at => at.Y), field.Select(at => at.RateX), field.Select(at => at.RateY), pale);
        foreach (Nullcline nullcline in portrait.Nullclines)
        {
            Ink ink = nullcline.Variable == x.Name ? Ink.Magenta : Ink.Orange;
            figure = figure.Line(nullcline.Points, ink, legend: $"{nullcline.Variable} nullcline");
        }
        foreach (Trajectory orbit in orbits)
        {
            figure = figure.Directed(portrait, [.. orbit[x.Name].Zip(orbit[y.Name])], Ink.Black, "orbit", width: 0.9);
        }
        // Along an angle, what was found in one turn is drawn in each.
        IEnumerable<(double X, double Y)[]> Copies(IEnumerable<(double X, double Y)> points) =>
            portrait.Shifts.Select(shift => points.Select(point => (point.X + shift.X, point.Y + shift.Y)).ToArray());
        foreach (Manifold manifold in portrait.Manifolds)
        {
            Ink ink = manifold.IsStable ? Ink.Green : Ink.Purple;
            string legend = $"{SolutionViews.StabilityOf(manifold.IsStable)} manifold";
            foreach ((double X, double Y)[] copy in Copies(manifold.Points))
            {
                figure = figure.Directed(portrait, copy, ink, legend, 1.4, backwards: manifold.IsStable);
            }
        }
        foreach (Cycle cycle in portrait.Cycles.OrderBy(cycle => !cycle.IsStable))
        {
            Ink ink = cycle.IsStable ? Ink.Blue : Ink.Red;
            string legend = $"{SolutionViews.StabilityOf(cycle.IsStable)} cycle";
            (double X, double Y)[] points = [.. cycle.Times.Select(cycle.At).Select(state => (state[x.Name], state[y.Name]))];
            Dash dash = SolutionViews.DashOf(cycle.IsStable);
            figure = Copies(points).Aggregate(figure, (drawn, copy) => drawn.Directed(portrait, copy, ink, legend, 2.2, dash));
        }
        foreach (Equilibrium equilibrium in portrait.Equilibria.OrderBy(equilibrium => !equilibrium.IsStable))
        {
            var (ink, shape, name) = equilibrium.Type switch
            {
                _ when equilibrium.IsStable => (Ink.Blue, Marker.Dot, "stable equilibrium"),
                EquilibriumType.Saddle or EquilibriumType.SaddleFocus => (Ink.Red, Marker.Square, "saddle"),
                EquilibriumType.NonHyperbolic => (Ink.Black, Marker.Diamond, "bifurcating equilibrium"),
                _ => (Ink.Red, Marker.Ring, "unstable equilibrium"),
            };
            (double X, double Y)[] places = [.. Copies([(equilibrium[x.Name], equilibrium[y.Name])]).SelectMany(copy => copy)];
            figure = figure.Markers(places.Select(place => place.X), places.Select(place => place.Y), ink, shape, name, size: 8);
        }
        return figure;
    }

    /// <summary>The portrait's equilibria.</summary>
    public static DataFrame Table(this PhasePortrait portrait) => portrait.Equilibria.Table();

    /// <summary>Draws the response to a kick in one variable, by default the first, against the phase at which it falls.</summary>
    public static Figure Plot(this PhaseResponse response, string? variable = null)
    {
        variable ??= response.FirstVariable;
        return new Figure("fraction of the period since the peak", $"advance for a unit kick in {variable}").HorizontalLine(0)
            .Line(response.Times.Select(time => time / response.Cycle.Period), response[variable], Ink.Blue);
    }

    /// <summary>The time since the peak, and the response to a kick in each variable.</summary>
    public static DataFrame Table(this PhaseResponse response) =>
        Tables.Of([Tables.Column("t", response.Times), .. Tables.Columns(response.Times.Select(response.At))]);

    /// <summary>Draws a curve, with arrowheads along the first part of it that is in the window.</summary>
    private static Figure Directed(
        this Figure figure, PhasePortrait portrait, (double X, double Y)[] points,
        Ink ink, string legend, double width, Dash dash = Dash.Solid, bool backwards = false)
    {
        figure = figure.Line(points, ink, dash, legend, width);
        // The first arrowhead comes early, so that a short curve has one too.
        double length = 0.8 * ArrowSpacing;
        double sign = backwards ? -1 : 1;
        for (int i = 1, drawn = 0; i < points.Length && drawn < MostArrows; i++)
        {
            var (x, y) = points[i];
            double dx = x - points[i - 1].X, dy = y - points[i - 1].Y;
            if (portrait.Horizontal.Contains(x) && portrait.Vertical.Contains(y))
            {
                length += double.Hypot(dx / portrait.Horizontal.Width, dy / portrait.Vertical.Width);
            }
            if (length >= ArrowSpacing)
            {
                figure = figure.Arrows([x], [y], [sign * dx], [sign * dy], ink, headsOnly: true);
                length = 0;
                drawn++;
            }
        }
        return figure;
    }
}
