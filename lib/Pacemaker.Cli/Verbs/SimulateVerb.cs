using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker simulate</c>: integrates a model and prints CSV.</summary>
internal static class SimulateVerb
{
    public static Command Create()
    {
        var model = new ModelOptions();
        var until = Number("--until", "T", "The end time. By default the file's t0 plus its total.");
        var every = Number("--every", "DT", "The time between rows. By default the file's dt times its nout, or 0.05.");
        var method = new Option<IntegrationMethod>("--method") { Description = "The integrator." };
        var step = Number("--step", "H", "The fixed step of RungeKutta4, or the longest step of another method.");
        var tolerance = Number("--tolerance", "TOL", "The relative error allowed in a step.");
        var plot = new PlotOption();
        var command = new Command("simulate", "Integrate a model and print t, its variables and its aux quantities as CSV.")
        {
            until, every, method, step, tolerance,
        };
        return plot.AddTo(model.AddTo(command)).Does(parsed =>
        {
            Model loaded = model.Load(parsed);
            var options = new SimulationOptions
            {
                KeepsOnlyRows = true,
                Method = parsed.GetValue(method),
                Step = ModelOptions.Number(parsed, step),
                Every = ModelOptions.Number(parsed, every)
                    ?? loaded.Notes.Step * Math.Max(1, loaded.Notes.Number("nout") ?? 1),
            };
            double? end = ModelOptions.Number(parsed, until);
            Trajectory run = loaded.Simulate(end, options with { Tolerance = ModelOptions.Number(parsed, tolerance) ?? options.Tolerance });
            Print(run);
            plot.Save(parsed, () => run.Plot());
        });
    }

    private static Option<string> Number(string name, string symbol, string meaning) =>
        new(name) { HelpName = symbol, Description = meaning };

    private static void Print(Trajectory run)
    {
        string[] names = [.. run.Model.Variables, .. run.Model.Outputs];
        IReadOnlyList<double>[] columns = [run.Times, .. names.Select(name => Column(run, name))];
        using StreamWriter output = Verb.OpenOutput();
        Csv.WriteHeader(output, ["t", .. names]);
        for (int row = 0; row < run.Times.Count; row++)
        {
            Work.ThrowIfCancelled();
            Csv.WriteRow(output, columns.Select(column => (object)column[row]));
        }
    }

    /// <summary>An output without a value in some rows does not cost the user the other columns.</summary>
    private static double[] Column(Trajectory run, string name)
    {
        double[] values = run.ValuesOrNaN(name);
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and int first)
        {
            string rows = $"{values.Count(double.IsNaN)} of {values.Length} rows";
            Verb.Warn([$"'{name}' is not a number in {rows}, the first at t = {run.Times[first].Show()}."]);
        }
        return values;
    }
}
