namespace Pacemaker;

/// <summary>
/// A model as continuation sees it: each variable divided by its typical size, and each free parameter as the
/// fraction of its range, so that nothing depends on the model's units. It holds work space, so each thread needs its own.
/// </summary>
internal sealed class ScaledField
{
    /// <summary>A range that no equation uses, for problems whose parameters are all fixed.</summary>
    public static readonly ParameterRange Unused = ParameterRange.Vary("(none)", 0, 1);

    private readonly Kernel kernel;
    private readonly double[] constants;
    private readonly int[] parameterIndices;
    private double[] inputs = [];
    private double[] outputs = [];
    private int stride;

    public ScaledField(Model model, double[] scales, params ParameterRange[] ranges)
    {
        (Model, Scales, Ranges, Dimension) = (model, scales, ranges, scales.Length);
        parameterIndices = Array.ConvertAll(ranges, range => range == Unused ? -1 : model.ParameterIndex(range.Name));
        string[] free = Array.ConvertAll(ranges, range => range.Name);
        kernel = model.Equations.Cached("scaled " + string.Join(',', parameterIndices), () => Compile(model.Equations, free));
        constants = kernel.Bind([.. model.Parameters.Span, .. scales, .. ranges.Select(range => range.Low), .. ranges.Select(range => range.Width)]);
    }

    public Model Model { get; }

    public double[] Scales { get; }

    /// <summary>Of the variables that are <see cref="Angles"/>.</summary>
    public double[] Periods { get; init; } = [];

    public ParameterRange[] Ranges { get; }

    public int Dimension { get; }

    public int FreeCount => Ranges.Length;

    public Collocation Collocation => field ??= new Collocation(this);

    /// <summary>The same model and scales with other free parameters, and work space of its own.</summary>
    public ScaledField Freeing(params ParameterRange[] ranges) => With(Model, ranges);

    /// <summary>The same scales for the model at other parameter values.</summary>
    public ScaledField With(Model model, params ParameterRange[] ranges) => new(model, Scales, ranges) { Periods = Periods };

    /// <summary>Evaluates at one point: the scaled state, then the free parameters. Read the results with <see cref="Rate"/> and <see cref="Slope"/>.</summary>
    public void Evaluate(ReadOnlySpan<double> point)
    {
        Reserve(kernel.Width);
        for (int i = 0; i < point.Length; i++)
        {
            Input(i).Fill(point[i]);
        }
        EvaluateInputs();
    }

    /// <summary>Makes room for <paramref name="count"/> points, a multiple of 8, to be written to <see cref="Input"/>.</summary>
    public void Reserve(int count)
    {
        stride = count;
        if (inputs.Length < count * (Dimension + FreeCount))
        {
            inputs = new double[2 * count * (Dimension + FreeCount)];
            outputs = new double[2 * count * Dimension * (1 + Dimension + FreeCount)];
        }
    }

    public Span<double> Input(int unknown) => inputs.AsSpan(unknown * stride, stride);

    public void EvaluateInputs() => kernel.Evaluate(inputs, constants, outputs, stride, stride);

    public ReadOnlySpan<double> Rates(int variable) => outputs.AsSpan(variable * stride, stride);

    /// <summary>The derivative of one rate with respect to a variable or, past the variables, a free parameter.</summary>
    public ReadOnlySpan<double> Slopes(int variable, int unknown) => Rates(Dimension + variable * (Dimension + FreeCount) + unknown);

    public double Rate(int variable) => outputs[variable * stride];

    public double Slope(int variable, int unknown) => Rate(Dimension + variable * (Dimension + FreeCount) + unknown);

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
        for (int i = 0, k = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
            {
                jacobian[k++] = Slope(i, j);
            }
        }
        return jacobian;
    }

    /// <summary>The state in the model's units, from a vector that starts with the scaled state.</summary>
    public double[] Unscaled(ReadOnlySpan<double> point)
    {
        double[] state = new double[Dimension];
        for (int i = 0; i < Dimension; i++)
        {
            state[i] = point[i] * Scales[i];
        }
        return state;
    }

    public double[] Scaled(double[] state) => [.. Scales.Select((scale, i) => state[i] / scale)];

    /// <summary>The free parameters in the model's units, from a vector that ends with their fractions.</summary>
    public NamedValues ParametersAt(double[] unknowns) =>
        new([.. Ranges.Select(range => range.Name)], [.. Ranges.Select((range, k) => range.At(unknowns[^(FreeCount - k)]))]);

    /// <summary>Two free parameters in the model's units, from a point of their plane.</summary>
    public (double X, double Y) Values(System.Numerics.Complex place) => (Ranges[0].At(place.Real), Ranges[1].At(place.Imaginary));

    /// <summary>Which of the free parameters has this name.</summary>
    public int Axis(string parameter) => Array.ConvertAll(Ranges, range => range.Name).Require(parameter, "varied parameter");

    /// <summary>The model at the parameters with which a vector ends.</summary>
    public Model ModelAt(double[] unknowns) => Model.With(ParametersAt(unknowns).Where((_, k) => parameterIndices[k] >= 0));

    private static Kernel Compile(Equations equations, string[] free)
    {
        static Expr Size(string name) => Expr.Symbol("size of " + name);
        Expr? InModelUnits(string name) =>
            equations.Variables.IndexOfName(name) >= 0 ? Size(name) * Expr.Symbol(name)
            : free.IndexOfName(name) >= 0 ? Expr.Symbol("low of " + name) + Size(name) * Expr.Symbol(name)
            : null;
        Expr[] rates = [.. Graph.Substitute(equations.Rates, InModelUnits).Select((rate, i) => rate / Size(equations.Variables[i]))];
        string[] unknowns = [.. equations.Variables, .. free];
        string[] fixedValues =
        [
            .. equations.Parameters, .. equations.Variables.Select(name => Size(name).Name),
            .. free.Select(name => "low of " + name), .. free.Select(name => Size(name).Name),
        ];
        return new Kernel([.. rates, .. Graph.Jacobian(rates, unknowns)], unknowns, fixedValues, Kernel.NativeWidth);
    }
}
