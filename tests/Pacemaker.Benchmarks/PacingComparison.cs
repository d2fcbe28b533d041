using System.Globalization;
using System.Text;

namespace Pacemaker.Benchmarks;

/// <summary>A paced ventricular cell, beside CVODE on compiled C. Each side takes the loosest tolerance that meets an error.</summary>
internal sealed class PacingComparison : Comparison
{
    private const int Beats = 100, ComparedBeats = 20;
    private const double Period = 1000, RowSpacing = 1;

    /// <summary>The file of another cell, in ms, whose stimulus also lasts from 100 to 103 ms of each second.</summary>
    private static string? OtherCell => Environment.GetEnvironmentVariable("PACEMAKER_PACED_CELL");

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        Model cell = Model.Load(OtherCell ?? workshop["paced-ventricle.ode"]);
        File.WriteAllText(workshop["cell.h"], InC(cell));
        workshop.Run("gcc", [.. Workshop.NativeFlags, "paced.c", "-o", "paced", "-lsundials_cvode", "-lm"]);

        Trajectory Ours(double tolerance, int beats, double spacing) =>
            cell.Simulate(beats * Period, new SimulationOptions { Tolerance = tolerance, Every = spacing, KeepsOnlyRows = true });
        double[] Theirs(double tolerance, int beats, double spacing, int exactJacobian)
        {
            string output = workshop.Run(workshop["paced"], $"{beats}", tolerance.Show(), $"{exactJacobian}", spacing.Show()).Output;
            return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        }

        // CVODE's own convergence to this reference is the check on it.
        IReadOnlyList<double> reference = Ours(1e-12, ComparedBeats, RowSpacing)[cell.Variables[0]];
        Require(reference.Skip(reference.Count - (int)Period).Max() > 0, "The cell does not fire in its last beat.");
        (double Tolerance, double Error) Loosest(double allowed, Func<double, IEnumerable<double>> voltage) => Enumerable.Range(3, 10)
            .SelectMany(digits => new[] { 5, 2, 1 }.Select(leading => leading * Math.Pow(10, -digits)))
            .Select(tolerance => (tolerance, Error: reference.Zip(voltage(tolerance), (a, b) => Math.Abs(a - b)).Max()))
            .First(trial => trial.Error <= allowed);
        foreach (double allowed in (double[])[1e-2, 1e-4])
        {
            var ours = Loosest(allowed, tolerance => Ours(tolerance, ComparedBeats, RowSpacing)[cell.Variables[0]]);
            var theirs = Loosest(allowed, tolerance => Theirs(tolerance, ComparedBeats, RowSpacing, 1).Skip(1));
            // CVODE takes the quicker of an exact Jacobian and its own differences.
            double seconds = Enumerable.Range(0, 2).Min(exact => Least(() => Theirs(theirs.Tolerance, Beats, Period, exact)[0]));
            yield return new Row($"{cell.Name}, {Beats} beats to {allowed.Show()} mV", Warm(() => Ours(ours.Tolerance, Beats, Period)))
            {
                Peer = ("CVODE on C", seconds),
                LeastRatio = 1.5,
                Accuracy = $"errors of {ours.Error.Show(1)} mV at tolerance {ours.Tolerance.Show(1)} here, "
                    + $"and {theirs.Error.Show(1)} mV at {theirs.Tolerance.Show(1)} there",
            };
        }
    }

    /// <summary>The rates and their Jacobian, with the parameters folded in and each common subexpression computed once.</summary>
    private static string InC(Model cell)
    {
        Expr[] rates = Graph.Substitute(cell.Equations.Rates, name => cell.Parameters.Names.Contains(name) ? cell[name] : (Expr?)null);
        string Function(string name, Expr[] values)
        {
            var body = new StringBuilder();
            int count = 0;
            string[] results = Graph.Fold<string>(values, (node, operands) =>
            {
                body.Append(CultureInfo.InvariantCulture, $"    const double w{++count} = {Formula(cell, node, operands)};\n");
                return $"w{count}";
            });
            body.AppendJoin("", results.Select((result, k) => values[k].Is(0) && values != rates ? "" : $"    out[{k}] = {result};\n"));
            return $"static void {name}(double t, const double *restrict y, double *restrict out)\n{{\n{body}}}\n";
        }
        // CVODE's absolute tolerances follow each variable's size, which serves it better than one for all.
        Trajectory beat = cell.Simulate(Period);
        IEnumerable<string> sizes = cell.Variables.Select(name => Math.Max(1e-12, 1e-3 * beat[name].Max(Math.Abs)).Show());
        return $$"""
            #define SIZE {{cell.Dimension}}
            static const double start[] = { {{string.Join(", ", cell.InitialState.Select(pair => pair.Value.Show(17)))}} };
            static const double sizes[] = { {{string.Join(", ", sizes)}} };
            {{Function("rates", rates)}}
            {{Function("jacobian", [.. cell.Variables.SelectMany(name => Graph.Derivative(rates, name))])}}
            """;
    }

    private static string Formula(Model cell, Expr node, string[] x) => node.Op switch
    {
        Op.Constant => node.Value.ToString("e17", CultureInfo.InvariantCulture),
        Op.Symbol => cell.Variables.IndexOfName(node.Name) is >= 0 and int i ? $"y[{i}]" : "t",
        Op.Add => $"{x[0]} + {x[1]}",
        Op.Subtract => $"{x[0]} - {x[1]}",
        Op.Multiply => $"{x[0]} * {x[1]}",
        Op.Divide => $"{x[0]} / {x[1]}",
        Op.Negate => $"-{x[0]}",
        Op.Power => $"pow({x[0]}, {x[1]})",
        Op.Abs => $"fabs({x[0]})",
        Op.Logistic => $"1 / (1 + exp(-{x[0]}))",
        Op.IfLess => $"{x[0]} < {x[1]} ? {x[2]} : {x[3]}",
        Op.IfEqual => $"{x[0]} == {x[1]} ? {x[2]} : {x[3]}",
        _ => $"{node.Op.ToString().ToLowerInvariant()}({string.Join(", ", x)})",
    };
}
