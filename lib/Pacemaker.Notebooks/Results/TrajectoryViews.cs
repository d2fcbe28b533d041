using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>Figures and tables of simulations.</summary>
public static class TrajectoryViews
{
    private const int MostPanels = 4;

    /// <summary>
    /// Draws variables, or expressions in the model's names, against time in one panel.
    /// With none named, each of the first four variables gets a panel.
    /// </summary>
    public static Figure Plot(this Trajectory run, params string[] quantities)
    {
        Model model = run.Model;
        return quantities switch
        {
            [] => Figure.Column(model.Variables.Take(MostPanels).Select(variable => run.Plot(variable))).Sized(620, 200),
            [var only] => new Figure(model.Label("t"), model.Label(only)).Line(run.Times, run[only], Ink.Blue),
            _ => quantities.Index().Aggregate(
                new Figure(model.Label("t"), string.Join(", ", quantities.Select(model.Label))),
                (figure, quantity) =>
                    figure.Line(run.Times, run[quantity.Item], Ink.Series(quantity.Index), legend: model.Label(quantity.Item))),
        };
    }

    /// <summary>Draws the orbit in the plane of two quantities, or in the space of three.</summary>
    public static Figure PlotOrbit(this Trajectory run, string x, string y, string? z = null, Ink ink = default) =>
        new Figure(run.Model.Label(x), run.Model.Label(y), z is null ? null : run.Model.Label(z))
            .Line(run[x], run[y], ink, width: 1.1, z: z is null ? null : run[z]);

    /// <summary>The time, the variables and the <c>aux</c> quantities, at each reported time.</summary>
    public static DataFrame Table(this Trajectory run) =>
        Tables.Of([Tables.Column("t", run.Times),
            .. run.Model.Variables.Concat(run.Model.Outputs).Select(name => Tables.Column(name, run[name]))]);
}
