using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>
/// A model as continuation sees it: each variable divided by its typical size, and each free parameter as the
/// fraction of its range, so that nothing depends on the model's units. It holds work space, so each thread needs its own.
/// </summary>
internal sealed class ScaledField
{
    /// <summary>A time that no run reaches unless it is at rest.</summary>
    public const double Forever = 1e15;

    /// <summary>A range that no equation uses, for problems whose parameters are all fixed.</summary>
    public static readonly ParameterRange Unused = ParameterRange.Vary("(none)", 0, 1);

    private readonly ScaledEquations compiled;
    private readonly double[] constants;
    private readonly int[] parameterIndices;
    private readonly Dictionary<int, DenseLu> factors = [];
    private readonly bool[] logarithms;
    private readonly Dictionary<string, ScaledField> relatives = [];
    private readonly JetRates?[] jets = new JetRates?[Jet.HighestDegree + 1];
    private double[] inputs = [];
    private double[] outputs = [];
    private int stride;

    public ScaledField(Model model, double[] scales, params ParameterRange[] ranges)
        : this(model, scales, ranges, new bool[scales.Length], plain: null)
    {
    }

    private ScaledField(Model model, double[] scales, ParameterRange[] ranges, bool[] logarithms, ScaledField? plain)
    {
        (this.logarithms, Plain) = (logarithms, plain ?? this);
        (Model, Scales, Ranges, Dimension) = (model, scales, ranges, scales.Length);
        parameterIndices = Array.ConvertAll(ranges, range => range == Unused ? -1 : model.ParameterIndex(range.Name));
        string free = string.Join(',', parameterIndices.Zip(ranges, (index, range) => (index, range.IsLogarithmic)));
        string key = $"scaled {free}{Key(logarithms)}";
        compiled = model.Equations.Cached(key, () => ScaledEquations.Compile(model.Equations, ranges, logarithms));
        IEnumerable<double> spans = ranges.Select(range => range.IsLogarithmic ? Math.Log(range.High / range.Low) : range.Width);
        FixedValues = [.. model.Parameters.Span, .. scales, .. ranges.Select(range => range.Low), .. spans];
        constants = compiled.Kernel.Bind(FixedValues);
    }

    public Model Model { get; }

    public double[] Scales { get; }

    /// <summary>Of the variables that are <see cref="Angles"/>. It is empty if none is.</summary>
    public double[] Periods
    {
        get;
        init => field = value.AsSpan().ContainsAnyExcept(0) ? value : [];
    } = [];

    /// <summary>Whether cycles may be collocated in the logarithms of variables with deep <see cref="Troughs"/>.</summary>
    public bool MayTakeLogarithms { get; init; }

    /// <summary>This field with no variable as a logarithm. It is also the lock of the whole family's work space.</summary>
    public ScaledField Plain { get; }

    /// <summary>For each free parameter, its <see cref="Singularities"/>.</summary>
    public double[][] SingularValues => field ??= [.. Ranges.Select(range => Singularities.Of(Model, range, Ranges))];

    /// <summary>The bounds that the model keeps to by itself, for each variable in its own units, found when first wanted.</summary>
    public Lazy<(double Low, double High)[]> Physical
    {
        get => field ??= new([.. Enumerable.Repeat((double.NegativeInfinity, double.PositiveInfinity), this.AllVariables)]);
        set;
    }

    /// <summary>Every solver that uses this field counts its work here.</summary>
    public Budget Budget { get; init; } = new();

    public ParameterRange[] Ranges { get; }

    public int Dimension { get; }

    public int FreeCount => Ranges.Length;

    public Collocation Collocation => field ??= new Collocation(this);

    /// <summary>The model's parameters, the scales, then the ranges' lower ends and spans.</summary>
    public double[] FixedValues { get; }

    /// <summary>The scaled rates, in the variables, the free parameters and then the <see cref="FixedValues"/>.</summary>
    public Tape Tape => compiled.Tape.Value;

    public StagePattern StagePattern => compiled.StagePattern.Value;

    /// <summary>For each rate, the unknowns on which it depends.</summary>
    public int[][] Dependencies => compiled.Dependencies;

    /// <summary>Work space for higher derivatives, up to this degree.</summary>
    public JetRates Jets(int degree) => jets[degree] ??= new JetRates(this, degree);

    /// <summary>Work space for a linear system of this size.</summary>
    public DenseLu Lu(int size) => factors.TryGetValue(size, out DenseLu? lu) ? lu : factors[size] = new DenseLu(size);

    /// <summary>The same field with work space and a budget of its own, for another thread.</summary>
    public ScaledField Copy(Budget budget) => With(Model, budget, Ranges);

    /// <summary>The same scales for the model at other parameter values, or with other parameters free.</summary>
    public ScaledField With(Model model, Budget budget, params ParameterRange[] ranges) => Relative(model, Scales, budget, ranges);

    /// <summary>The same field with other typical sizes.</summary>
    public ScaledField Rescaled(double[] scales) => Relative(Model, scales, Budget, Ranges);

    public bool IsLogarithm(int variable) => logarithms[variable];

    /// <summary>The field of this family in which these variables are the logarithms of their scaled values.</summary>
    public ScaledField InLogarithms(bool[] wanted)
    {
        string key = Key(wanted);
        if (key.Length > 0 && !Plain.relatives.ContainsKey(key))
        {
            Plain.relatives[key] = new ScaledField(Model, Scales, Ranges, wanted, Plain)
            {
                Periods = Periods,
                Budget = Budget,
                MayTakeLogarithms = true,
            };
        }
        return key.Length > 0 ? Plain.relatives[key] : Plain;
    }

    /// <summary>The field of this family that has the same logarithms as another.</summary>
    public ScaledField Like(ScaledField other) => InLogarithms(other.logarithms);

    /// <summary>A variable's lowest and highest values in this field, as plain scaled values.</summary>
    public (double Low, double High) PlainExtent((double Low, double High) extent, int variable) =>
        logarithms[variable] ? (Math.Exp(extent.Low), Math.Exp(extent.High)) : extent;

    /// <summary>Evaluates at a scaled state with its free parameters, for <see cref="Rate"/> and <see cref="Slope"/> to read.</summary>
    public void Evaluate(ReadOnlySpan<double> point)
    {
        // Whole vectors are written, since the kernel would have to wait for one that was written in parts.
        Reserve(Math.Max(compiled.Kernel.Width, Vector<double>.Count));
        for (int i = 0; i < point.Length; i++)
        {
            for (int lane = 0; lane < stride; lane += Vector<double>.Count)
            {
                new Vector<double>(point[i]).CopyTo(inputs, i * stride + lane);
            }
        }
        EvaluateInputs();
    }

    /// <summary>After <see cref="Evaluate"/>, writes the rates' derivatives in the first so many unknowns as rows of that length.</summary>
    public void CopySlopes(Span<double> rows, int unknowns)
    {
        (int[] places, double[] values, int step) = (compiled.Rows, outputs, stride);
        for (int i = 0; i < Dimension; i++)
        {
            ReadOnlySpan<int> row = places.AsSpan(i * (Dimension + FreeCount), unknowns);
            for (int j = 0; j < row.Length; j++)
            {
                rows[i * unknowns + j] = values[row[j] * step];
            }
        }
    }

    /// <summary>Makes room for <paramref name="count"/> points, a multiple of 8, to be written to <see cref="Input"/>.</summary>
    public void Reserve(int count)
    {
        stride = count;
        if (inputs.Length < count * (Dimension + FreeCount))
        {
            inputs = new double[2 * count * (Dimension + FreeCount)];
            outputs = new double[2 * count * (compiled.Rows.Max() + 1 + Dimension)];
        }
    }

    public Span<double> Input(int unknown) => inputs.AsSpan(unknown * stride, stride);

    public void EvaluateInputs()
    {
        Budget.Spend(compiled.Operations * Math.Max(1, stride / 8));
        compiled.Kernel.Evaluate(inputs, constants, outputs, stride, stride);
    }

    public ReadOnlySpan<double> Rates(int variable) => outputs.AsSpan(variable * stride, stride);

    /// <summary>The derivative of one rate with respect to a variable or, past the variables, a free parameter.</summary>
    public ReadOnlySpan<double> Slopes(int variable, int unknown) => Rates(compiled.Rows[variable * (Dimension + FreeCount) + unknown]);

    public double Rate(int variable) => outputs[variable * stride];

    public double Slope(int variable, int unknown) => Rate(compiled.Rows[variable * (Dimension + FreeCount) + unknown]);

    public double[] RatesAt(ReadOnlySpan<double> point)
    {
        Evaluate(point);
        double[] rates = new double[Dimension];
        for (int i = 0; i < Dimension; i++)
        {
            rates[i] = Rate(i);
        }
        return rates;
    }

    /// <summary>The Jacobian with respect to the scaled variables, row by row.</summary>
    public double[] JacobianAt(ReadOnlySpan<double> point)
    {
        Evaluate(point);
        double[] jacobian = new double[Dimension * Dimension];
        CopySlopes(jacobian, Dimension);
        return jacobian;
    }

    /// <summary>The Jacobian's eigenvalues, by falling real part.</summary>
    public Complex[] EigenvaluesAt(ReadOnlySpan<double> point)
    {
        Budget.Spend(Eigen.Cost(Dimension));
        return Eigen.Values(JacobianAt(point));
    }

    /// <summary>Takes one step of a simulation, and counts its work.</summary>
    public bool Step(Flow flow, double limit)
    {
        // An explicit step evaluates the rates six times, and they are about a third of this field's operations.
        double explicitCost = 400 + 2 * compiled.Operations;
        Budget.Spend(flow.Stepper is DormandPrince ? explicitCost : 2 * explicitCost + DenseLu.Cost(Dimension));
        return flow.Step(limit);
    }

    /// <summary>Whether a scaled state keeps to the model's <see cref="StateBounds"/>.</summary>
    public bool IsWithinBounds(double[] point) => new CurvePoint(new EquilibriumSystem(this, point), point, point).IsWithinBounds;

    /// <summary>The state in the model's units, from a vector that starts with the scaled state.</summary>
    public double[] Unscaled(ReadOnlySpan<double> point)
    {
        double[] state = new double[Dimension];
        for (int i = 0; i < Dimension; i++)
        {
            state[i] = (logarithms[i] ? Math.Exp(point[i]) : point[i]) * Scales[i];
        }
        return state;
    }

    public double[] Scaled(ReadOnlySpan<double> state)
    {
        double[] scaled = state[..Dimension].ToArray();
        Scale(scaled);
        return scaled;
    }

    /// <summary>Turns a state in the model's units into the scaled one, in place.</summary>
    public void Scale(Span<double> state)
    {
        for (int i = 0; i < Dimension; i++)
        {
            state[i] = logarithms[i] ? Math.Log(state[i] / Scales[i]) : state[i] / Scales[i];
        }
    }

    /// <summary>The free parameters in the model's units, from a vector that ends with their fractions.</summary>
    public NamedValues ParametersAt(double[] unknowns) =>
        new([.. Ranges.Select(range => range.Name)], [.. Ranges.Select((range, k) => range.Tidy(range.At(unknowns[^(FreeCount - k)])))]);

    public NamedValues ParametersAt(Complex place) => ParametersAt([place.Real, place.Imaginary]);

    /// <summary>Two free parameters in the model's units, from a point of their plane.</summary>
    public (double X, double Y) Values(Complex place) => (Ranges[0].At(place.Real), Ranges[1].At(place.Imaginary));

    /// <summary>Which of the free parameters has this name.</summary>
    public int Axis(string parameter) => Array.ConvertAll(Ranges, range => range.Name).Require(parameter, "varied parameter");

    /// <summary>The model at the parameters with which a vector ends.</summary>
    public Model ModelAt(double[] unknowns) => Model.With(ParametersAt(unknowns).Where((_, k) => parameterIndices[k] >= 0));

    private ScaledField Relative(Model model, double[] scales, Budget budget, ParameterRange[] ranges) =>
        new(model, scales, ranges) { Periods = Periods, Budget = budget, MayTakeLogarithms = MayTakeLogarithms, Physical = Physical };

    private static string Key(bool[] logarithms) =>
        logarithms.Contains(true) ? string.Concat(logarithms.Select(isLogarithm => isLogarithm ? 'L' : '-')) : "";
}
