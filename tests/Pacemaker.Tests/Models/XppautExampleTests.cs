using System.Text.RegularExpressions;
using Xunit.Abstractions;

namespace Pacemaker.Tests;

public class XppautExampleTests(ITestOutputHelper log)
{
    private const int Rows = 40;

    // XPPAUT is run twice, and is trusted for as long as its two runs agree to this part of each column's size.
    private const double Settled = 2e-3;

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
        Assert.DoesNotContain(outcomes, result => !Regex.IsMatch(result.Outcome, @"^(agrees|agrees until (?!0 |-).*|refused|broken)$"));
        Assert.InRange(outcomes.Count(result => result.Outcome.StartsWith("agrees", StringComparison.Ordinal)), 68, 120);
        Assert.InRange(outcomes.Count(result => result.Outcome == "agrees"), 55, 120);
    }

    private static string Outcome(string path)
    {
        Model model;
        string text = File.ReadAllText(path);
        try
        {
            model = Model.Load(path);
        }
        catch (InputException error)
        {
            return Regex.IsMatch(error.Message, @"\.ode, line \d+, column \d+: .* are not supported\.$") ? "refused"
                : Xppaut.Run(text, $"total=1").Length == 0 ? "broken"
                : error.Message;
        }
        Assert.Equal(model.Notes.Start + model.Notes.Total, model.Simulate().Times[^1]);
        // In a chaotic example the errors of both sides grow alike, so ours must start as small as XPPAUT's.
        Trajectory run = model.Simulate(options: new() { Tolerance = 1e-13 });
        // Where the model is so sensitive that few rows can be compared, they are spread over a tenth of the time.
        for (double span = model.Notes.Total; ; span /= 10)
        {
            var (rows, fault) = BestComparison(run, text, span);
            if (fault is not null || rows >= Rows / 10 || span < model.Notes.Total / 500)
            {
                double reached = span * rows / Rows;
                return fault ?? (rows == Rows && span == model.Notes.Total ? "agrees" : $"agrees until {reached.Show(3)} of {model.Notes.Total.Show()}");
            }
        }
    }

    /// <summary>Tries XPPAUT's methods from the cheapest, until one reaches the end.</summary>
    private static (int Rows, string? Fault) BestComparison(Trajectory run, string text, double span)
    {
        const int CallsPerRow = 100;
        string common = $"total={span.Show(17)},trans=0,bound=1e30,tor_per=1e30,maxstor=5000";
        double[][] Fixed(int stepsPerRow) => Xppaut.Run(text, $"{common},meth=rungekutta,dt={span / Rows / stepsPerRow},nout={stepsPerRow}");
        double[][] Stiff(double tolerance) =>
            [.. Xppaut.Run(text, $"{common},meth=cvode,dt={span / Rows / CallsPerRow},nout=1,toler={tolerance},atoler={tolerance}").Where((_, row) => row % CallsPerRow == 0)];

        int steps = (int)Math.Clamp(span / Rows / run.Model.Notes.Step, 50, 500);
        var first = Compared(run, span, Fixed(steps), Fixed(3 * steps));
        if (first.Rows == Rows)
        {
            return first;
        }
        bool hasResets = run.Model.Equations.Resets.Count > 0;
        var second = hasResets ? Compared(run, span, Fixed(5 * steps), Fixed(21 * steps)) : Compared(run, span, Stiff(1e-11), Stiff(1e-13));
        return second.Rows >= first.Rows ? second : first;
    }

    /// <summary>For how many rows after the first we agree with XPPAUT's finer run, and the difference if that ended the comparison.</summary>
    private static (int Rows, string? Fault) Compared(Trajectory run, double span, double[][] coarse, double[][] fine)
    {
        Model model = run.Model;
        string[] names = [.. model.Variables, .. model.Outputs];
        Func<double, double[], double>[] ours = [.. names.Select(name => Observable.Of(model, name))];
        double[] doubts = new double[names.Length];
        for (int row = 0; row <= Rows; row++)
        {
            if (row >= Math.Min(coarse.Length, fine.Length))
            {
                return (row - 1, null);
            }
            double time = model.Notes.Start + span * ((double)row / Rows);
            double[] state = run.At(time).ToArray();
            double[] sizes = [.. names.Select((_, k) => fine.Select(line => Math.Abs(line[k + 1])).Where(double.IsFinite).DefaultIfEmpty().Max())];
            doubts = [.. doubts.Select((doubt, k) => Math.Max(doubt, Math.Abs(coarse[row][k + 1] - fine[row][k + 1])))];
            if (!doubts.Zip(sizes).All(column => column.First <= Settled * column.Second + 1e-9))
            {
                return (row - 1, null);
            }
            foreach ((int k, string name) in names.Index())
            {
                // XPPAUT writes single precision.
                double error = Math.Abs(ours[k](time, state) - fine[row][k + 1]);
                if (!(error <= 2e-5 * sizes[k] + 2 * doubts[k] + 1e-9))
                {
                    return (row - 1, $"{name} differs by {error} in {sizes[k]} at t = {time}");
                }
            }
        }
        return (Rows, null);
    }
}
