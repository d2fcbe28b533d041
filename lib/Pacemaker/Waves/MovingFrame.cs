using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Pacemaker.Waves;

/// <summary>
/// A tissue seen from ζ = X - speed · t, where a wave stands still: D u'' + speed · u' + f(u) = 0, written as a first-order model.
/// Each diffusing variable is followed by its slope.
/// </summary>
internal sealed class MovingFrame
{
    public MovingFrame(Tissue tissue)
    {
        tissue.RequireUniform("travelling waves");
        Tissue = tissue = (tissue.Mobile.Contains(tissue.Lead) ? tissue : tissue.LedBy(tissue.Mobile[0])).Reduced;
        Model cell = tissue.Cell;
        Slots = [.. Enumerable.Range(0, cell.Dimension).Select(i => i + tissue.Mobile.Count(mobile => mobile < i))];
        Equations equations = cell.Equations.Cached($"moving frame {string.Join(' ', tissue.Mobile)}", Derive);
        var labels = new Dictionary<string, string>(cell.Notes.Labels, Text.NameComparer) { [Equations.Time] = "ζ" };
        foreach (int i in tissue.Mobile)
        {
            labels[equations.Variables[Slots[i] + 1]] = $"d{cell.Variables[i]}/dζ";
        }
        double[] parameters = [.. cell.Parameters.Span, 1, .. tissue.Mobile.Select(i => tissue.Diffusion[i])];
        var notes = new ModelNotes($"the wave equations of {cell.Name}", new Dictionary<string, string>(), labels, [])
        {
            Bounds = cell.Notes.Bounds,
        };
        Model = new Model(equations, parameters, Lift(cell.InitialState), notes);
    }

    /// <summary>The <see cref="Tissue.Reduced"/> tissue.</summary>
    public Tissue Tissue { get; }

    /// <summary>Why the waves of this tissue are not isolated solutions, if that is so.</summary>
    public string? Degeneracy => Tissue.MobileTotals is [var total, ..]
        ? $"The cell conserves {total}, of which a part diffuses. Waves are not computed for such a tissue; simulate it."
        : null;

    /// <summary>The parameters are the cell's, then the speed (here 1), then the diffusion coefficients.</summary>
    public Model Model { get; }

    /// <summary>Where each of the cell's variables is among the model's.</summary>
    public int[] Slots { get; }

    public int Lead => Slots[Tissue.Lead];

    public int SpeedIndex => Tissue.Cell.Parameters.Count;

    /// <summary>Whether speed 0 makes sense: a variable that does not diffuse is divided by the speed.</summary>
    public bool CanStand => Tissue.Mobile.Length == Tissue.Cell.Dimension;

    public void RequireIsolatedWaves()
    {
        if (Degeneracy is { } reason)
        {
            throw new InputException(reason);
        }
    }

    public Model At(double speed) => speed != 0 || CanStand
        ? Model.With(Model.Parameters.Names[SpeedIndex], speed)
        : throw new InputException("The speed cannot be 0 where a variable does not diffuse: the wave equations divide by it.");

    /// <summary>The tissue that has these values of the model's parameters.</summary>
    public Tissue TissueAt(ReadOnlySpan<double> parameters)
    {
        Model cell = Tissue.Cell;
        double[] diffusion = new double[cell.Dimension];
        foreach ((int k, int i) in Tissue.Mobile.Index())
        {
            diffusion[i] = parameters[SpeedIndex + 1 + k];
        }
        var changed = new Model(cell.Equations, parameters[..SpeedIndex].ToArray(), cell.InitialState.ToArray(), cell.Notes);
        return new Tissue(changed, diffusion, Tissue.Lead, Tissue.Mesh);
    }

    /// <summary>The speed at which diffusion alone would move an edge over which the model's variables have these extents.</summary>
    public double NaturalSpeed(double[] extents) => Tissue.Diffusion[Tissue.Lead] * extents[Lead + 1] / extents[Lead];

    /// <summary>
    /// The range within which a continuation may move the speed of a wave with these extents.
    /// A train's wavelength may multiply it by a growth.
    /// </summary>
    public ParameterRange Speeds(double speed, double[] extents, double growth = 1)
    {
        // Where a variable does not diffuse, the equations become singular towards a standstill.
        const double Widest = 10, Slowest = 1e-4;
        double typical = Math.Max(Math.Abs(speed), NaturalSpeed(extents));
        double highest = Widest * typical * Math.Max(growth, 1);
        return ParameterRange.Vary(Model.Parameters.Names[SpeedIndex], CanStand ? -highest : Slowest * typical, highest);
    }

    /// <summary>A guessed wave as collocation takes it. Its mesh is dense where the positions are, and spans them.</summary>
    public (ScaledField Field, TimeMesh Mesh, Shape Shape) Chart(
        double[] positions, Func<double, double[]> stateAt, double[] scales, ParameterRange speeds, int intervals)
    {
        double first = positions[0], span = positions[^1] - first;
        var field = new ScaledField(Model, scales, speeds);
        TimeMesh mesh = TimeMesh.Like(scales.Length, [.. positions.Select(z => (z - first) / span)], intervals);
        return (field, mesh, (fraction, state) => field.Scaled(stateAt(first + fraction * span)).CopyTo(state));
    }

    public Wave[] WavesAlong(SolutionCurve curve) => [.. WaveCurve.Solutions(curve).Select(point => new Wave(this, point))];

    /// <summary>A state of the cell with these slopes, by default none.</summary>
    public double[] Lift(NamedValues cellState, double[]? slopes = null)
    {
        double[] state = new double[Slots.Length + Tissue.Mobile.Length];
        cellState = Tissue.Own(cellState);
        foreach ((int i, int slot) in Slots.Index())
        {
            state[slot] = cellState[i];
            if (slopes is not null && Tissue.Diffusion[i] > 0)
            {
                state[slot + 1] = slopes[i];
            }
        }
        return state;
    }

    /// <summary>The cell's part of a state of the model.</summary>
    public NamedValues Drop(double[] state) => new(Tissue.Cell.Variables, Array.ConvertAll(Slots, slot => state[slot]));

    /// <summary>The same, with the variables that totals have removed.</summary>
    public NamedValues Written(double[] state) => Tissue.Cell.WrittenState(Drop(state).ToArray());

    /// <summary>A(λ) in Y' = A Y, the equations of a disturbance that grows like exp(λt) about a state.</summary>
    public Matrix<Complex> SpatialMatrix(double[] state, double speed, Complex growth) =>
        Square(At(speed).Jacobian(state)).ToComplex() + GrowthMatrix(speed).ToComplex() * growth;

    /// <summary>The derivative of <see cref="SpatialMatrix"/> with respect to λ.</summary>
    public Matrix<double> GrowthMatrix(double speed)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(Model.Dimension, Model.Dimension);
        foreach ((int i, int slot) in Slots.Index())
        {
            double d = Tissue.Diffusion[i];
            matrix[d > 0 ? slot + 1 : slot, slot] = 1 / (d > 0 ? d : speed);
        }
        return matrix;
    }

    public Matrix<double> Square(double[] rows) => Matrix<double>.Build.DenseOfRowMajor(Model.Dimension, Model.Dimension, rows);

    private Equations Derive()
    {
        Equations cell = Tissue.Cell.Equations;
        IEnumerable<string> defined = cell.Quantities.Concat(cell.Outputs).Select(definition => definition.Name);
        string[] taken = [.. cell.Inputs, .. cell.Parameters, .. defined];
        string Unused(string name) => Equations.UnusedName(name, taken);
        List<string> parameters = [.. cell.Parameters, Unused("speed")];
        Expr speed = Expr.Symbol(parameters[^1]);
        var written = new List<Definition>();
        foreach ((int i, (string name, Expr reaction)) in cell.Written.Index())
        {
            if (Tissue.Diffusion[i] == 0)
            {
                written.Add(new Definition(name, -reaction / speed));
                continue;
            }
            parameters.Add(Unused($"D_{name}"));
            Expr slope = Expr.Symbol(Unused($"{name}_z"));
            written.Add(new Definition(name, slope));
            written.Add(new Definition(slope.Name, -(speed * slope + reaction) / Expr.Symbol(parameters[^1])));
        }
        return new Equations(written, parameters, cell.Quantities, cell.Outputs);
    }
}
