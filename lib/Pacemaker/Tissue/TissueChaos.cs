using MathNet.Numerics.Statistics;

namespace Pacemaker;

/// <summary>The mean rate at which a small disturbance of a tissue run grows.</summary>
public sealed class TissueLyapunov
{
    private const int Batches = 10;

    internal TissueLyapunov(Tissue tissue, double[] times, double[] growth)
    {
        (Tissue, Times, Growth) = (tissue, times, growth);
        int length = (times.Length - 1) / Batches;
        double[] rates = [.. Enumerable.Range(0, Batches).Select(b => (growth[(b + 1) * length] - growth[b * length]) / (times[length] - times[0]))];
        (Exponent, StandardError) = (rates.Mean(), rates.StandardDeviation() / Math.Sqrt(Batches));
    }

    /// <summary>The tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>The largest Lyapunov exponent, per unit of time.</summary>
    public double Exponent { get; }

    /// <summary>Its standard error, from ten equal stretches of the run.</summary>
    public double StandardError { get; }

    /// <summary>Whether the exponent is three standard errors above zero, and the disturbance grew at least a thousandfold.</summary>
    public bool IsChaotic => Exponent > 3 * StandardError && Growth[^1] > Math.Log(1000);

    /// <summary>The times at which the disturbance was measured.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The natural logarithm of its growth since the first of them.</summary>
    public IReadOnlyList<double> Growth { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Largest Lyapunov exponent {Exponent.Show(3)} ± {StandardError.Show(1)} from t = {Times[0].Show()} to {Times[^1].Show()}: "
        + (IsChaotic ? "chaotic." : "no evidence of chaos.");
}

/// <summary>Tests a tissue run for chaos.</summary>
public static class TissueChaos
{
    private const int Measurements = 200;

    /// <summary>
    /// Repeats the run together with its linearised equations, from a fixed pseudo-random disturbance. The time up to
    /// <paramref name="discard"/>, by default a fifth of the run, lets the pattern form and the disturbance align.
    /// </summary>
    public static TissueLyapunov Lyapunov(this TissueRun run, double? discard = null)
    {
        double end = run.FinalState.Time, start = discard ?? end / 5;
        if (!(start >= 0 && start < end))
        {
            throw new InputException($"The time to discard, {start.Show()}, must be from 0 to before the end of the run, {end.Show()}.");
        }
        Tissue tissue = run.Tissue, linearised = WithTangent(tissue);
        TissueSimulation.RequireMemory(linearised, 1, run.Options);
        int n = tissue.Cell.Dimension, count = (int)tissue.Mesh.Count;
        double[] sizes = [.. Enumerable.Range(0, n).Select(run.Range).Select(range => Math.Max(range.High, -range.Low) is > 0 and double size ? size : 1)];
        var random = new Random(1);
        double[] state = [.. run.Frames[0].All, .. Enumerable.Range(0, n * count).Select(i => sizes[i / count] * (random.NextDouble() - 0.5))];
        var stepper = new TissueStepper(linearised, run.Options, 0, state);
        double[] times = ParameterRange.Vary("time", start, end).Values(Measurements + 1);
        double[] growth = new double[times.Length];
        double total = Renormalise();
        foreach ((int k, double time) in times.Index())
        {
            while (stepper.Time < time)
            {
                Work.Report("Measuring the Lyapunov exponent", stepper.Time / end);
                stepper.Advance(time, mostSteps: 40);
                total += Renormalise();
            }
            growth[k] = total;
        }
        return new TissueLyapunov(tissue, times, [.. growth.Select(value => value - growth[0])]);

        // Brings the disturbance back to unit length, and returns the logarithm of the length that it had.
        double Renormalise()
        {
            Span<double> tangent = stepper.Read(state).AsSpan(n * count);
            double sum = 0;
            for (int i = 0; i < tangent.Length; i++)
            {
                double scaled = tangent[i] / sizes[i / count];
                sum += scaled * scaled;
            }
            double length = Math.Max(Math.Sqrt(sum), 1e-150);
            foreach (ref double value in tangent)
            {
                value /= length;
            }
            for (int i = 0; i < n; i++)
            {
                stepper.Write(n + i, tangent.Slice(i * count, count));
            }
            return Math.Log(length);
        }
    }

    /// <summary>A tissue with twice the variables: each one, and a small change in it.</summary>
    private static Tissue WithTangent(Tissue tissue)
    {
        Model cell = tissue.Cell;
        Equations old = cell.Equations;
        Equations equations = old.Cached("tissue tangent", () =>
        {
            Expr[] changes = Graph.Derivative(old.Rates, name => old.Variables.IndexOfName(name) >= 0 ? Expr.Symbol($"the change in {name}") : null);
            IEnumerable<Definition> tangent = old.Variables.Select((name, i) => new Definition($"the change in {name}", changes[i]));
            return new Equations([.. old.Written, .. tangent], old.Parameters, old.Quantities, []);
        });
        var model = new Model(equations, cell.Parameters.ToArray(), new double[2 * cell.Dimension], cell.Notes);
        return new Tissue(model, [.. tissue.Diffusion.Span, .. tissue.Diffusion.Span], tissue.Lead, tissue.Mesh, tissue.Heterogeneities);
    }
}
