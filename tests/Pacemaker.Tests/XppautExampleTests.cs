using System.Text.RegularExpressions;
using Xunit.Abstractions;

namespace Pacemaker.Tests;

public class XppautExampleTests(ITestOutputHelper log)
{
    private const int Rows = 20;

    [SkippableFact]
    public void Each_example_simulates_as_in_xppaut_or_is_refused_by_name_and_line()
    {
        Xppaut.Require();
        (string File, string Outcome)[] outcomes = Work.InParallel(Xppaut.Examples, path => (Path.GetFileName(path), Outcome(path)));
        foreach (var group in outcomes.GroupBy(result => result.Outcome, result => result.File))
        {
            log.WriteLine($"{group.Count()} {group.Key}: {string.Join(' ', group)}");
        }
        Assert.Equal(120, outcomes.Length);
        Assert.DoesNotContain(outcomes, result => result.Outcome is not ("agrees" or "refused" or "broken"));
        Assert.InRange(outcomes.Count(result => result.Outcome == "agrees"), 68, 120);
    }

    private static string Outcome(string path)
    {
        Model model;
        try
        {
            model = Model.Load(path);
        }
        catch (InputException error)
        {
            return Regex.IsMatch(error.Message, @"\.ode, line \d+, column \d+: .* are not supported\.$") ? "refused"
                : Xppaut.Run(File.ReadAllText(path), $"total=1").Length == 0 ? "broken"
                : error.Message;
        }
        Assert.Equal(model.Notes.Start + model.Notes.Total, model.Simulate().Times[^1]);
        // The stiff and the chaotic examples need finer steps from XPPAUT.
        return Compared(model, path, stepsPerRow: 100) == "agrees" ? "agrees" : Compared(model, path, stepsPerRow: 1000);
    }

    private static string Compared(Model model, string path, int stepsPerRow)
    {
        double total = Math.Min(model.Notes.Total, 4), step = total / Rows / stepsPerRow;
        double[][] theirs = Xppaut.Run(File.ReadAllText(path), $"meth=rungekutta,total={total},dt={step},nout={stepsPerRow},trans=0,bound=1e30,tor_per=1e30");
        if (theirs.Length < Rows)
        {
            return $"xppaut wrote {theirs.Length} rows";
        }
        Trajectory run = model.Simulate(model.Notes.Start + 1.01 * total);
        foreach ((int k, string name) in model.Variables.Concat(model.Outputs).Index())
        {
            Func<double, double[], double> ours = Observable.Of(model, name);
            double size = theirs.Max(row => Math.Abs(row[k + 1]));
            double error = theirs.Max(row => Math.Abs(ours(Math.Max(row[0], model.Notes.Start), run.At(Math.Max(row[0], model.Notes.Start)).ToArray()) - row[k + 1]));
            // XPPAUT writes single precision, and steps over a jump in a rate or the state with an error of the order of its step.
            double tolerance = model.Equations.HasJumps || model.Equations.Resets.Count > 0 ? 5 * step : 2e-5;
            if (!(error <= tolerance * size + 1e-9))
            {
                return $"{name} differs by {error} in {size}";
            }
        }
        return "agrees";
    }
}
