namespace Pacemaker.Tests;

public class ExpressionTests
{
    private static readonly string[] Inputs = ["x", "y"];

    private static Expr RandomExpression(Random random, int depth)
    {
        if (depth == 0)
        {
            return random.Next(4) switch { 0 => Expr.Symbol("x"), 1 => Expr.Symbol("y"), 2 => Expr.Symbol("p"), _ => random.NextDouble() * 2 - 1 };
        }
        Expr a = RandomExpression(random, depth - 1), b = RandomExpression(random, random.Next(depth));
        Expr bounded = 0.9 * Expr.Make(Op.Sin, a), positive = 1 + a * a;
        return random.Next(12) switch
        {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            3 => b / positive,
            4 => Expr.Make(Op.Power, positive, Expr.Make(Op.Cos, b)),
            5 => Expr.Make(random.GetItems([Op.Log, Op.Sqrt], 1)[0], positive),
            6 => Expr.Make(random.GetItems([Op.Asin, Op.Acos, Op.Tan, Op.Exp, Op.Sinh], 1)[0], bounded),
            7 => Expr.Make(Op.Atan2, b, positive),
            8 => Expr.Make(Op.Tanh, -a / 3) * Expr.Make(Op.Cosh, a / 6),
            9 => b / (1 + Expr.Make(Op.Exp, a)),
            10 => Expr.Make(Op.IfLess, bounded, 1, b, a),
            _ => Expr.Make(random.GetItems([Op.Atan, Op.Erf, Op.Negate], 1)[0], a),
        };
    }

    private static double At(Expr f, double x, double y = 0.4) => Graph.Evaluate([f], name => name == "x" ? x : name == "y" ? y : 0.7)[0];

    [Fact]
    public void Derivatives_to_fifth_order_agree_with_differences()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            Expr f = RandomExpression(random, 3);
            double x = random.NextDouble(), h = 1e-3;
            for (int order = 1; order <= 5; order++)
            {
                double difference = (8 * (At(f, x + h) - At(f, x - h)) - At(f, x + 2 * h) + At(f, x - 2 * h)) / (12 * h);
                f = Graph.Derivative([f], "x")[0];
                Assert.Equal(difference, At(f, x), 1e-6 * (1 + Math.Abs(difference)));
            }
        }
    }

    [Theory]
    [InlineData(nameof(Rounding.Close)), InlineData(nameof(Rounding.Quick))]
    public void Kernels_of_every_width_agree_with_the_interpreter_and_with_each_other_to_the_bit(string rounding)
    {
        var random = new Random(2);
        Expr[] outputs = [.. Enumerable.Range(0, 40).Select(_ => RandomExpression(random, 4))];
        const int Count = 16;
        double[] points = [.. Enumerable.Range(0, 2 * Count).Select(_ => random.NextDouble() * 4 - 2)];
        double[] expected = [.. outputs.SelectMany(f => Enumerable.Range(0, Count).Select(j => At(f, points[j], points[Count + j])))];
        double[]? scalar = null;
        foreach (KernelLayout layout in new[] { 1, 2, 4, 8 }.SelectMany(width => new KernelLayout[] { new(width), new(width) { IsBoundRarely = true } }))
        {
            var kernel = new Kernel(outputs, Inputs, ["p"], layout with { Rounding = Enum.Parse<Rounding>(rounding) });
            double[] actual = new double[expected.Length];
            kernel.Evaluate(points, kernel.Bind([0.7]), actual, Count, Count);
            Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-13 * (1 + Math.Abs(pair.First))));
            Assert.Equal(scalar ??= actual, actual);
        }
    }

    [Fact]
    public void A_kernel_may_write_over_inputs_that_it_still_needs()
    {
        const int Count = 8, Rows = 24;
        var random = new Random(3);
        string[] names = [.. Enumerable.Range(0, Rows).Select(row => $"x{row}")];
        Expr AnyInput() => Expr.Symbol(names[random.Next(Rows)]);
        Expr[] outputs = [.. names.Select(_ => Graph.Substitute([RandomExpression(random, random.Next(4))], name => name == "p" ? null : AnyInput())[0])];
        double[] points = [.. Enumerable.Range(0, Rows * Count).Select(_ => random.NextDouble() * 4 - 2)];
        foreach (int width in new[] { 1, 2, 4, 8 })
        {
            double[] apart = new double[points.Length], inPlace = [.. points];
            var plain = new Kernel(outputs, names, ["p"], width);
            plain.Evaluate(points, plain.Bind([0.7]), apart, Count, Count);
            var overwriting = new Kernel(outputs, names, ["p"], new KernelLayout(width) { InPlaceStride = Count, IsBoundRarely = true });
            overwriting.Evaluate(inPlace, overwriting.Bind([0.7]), inPlace, Count, Count);
            Assert.Equal(apart, inPlace);
        }
    }

    // These share exponentials and clear fractions. The voltages pass through the series at v = -40 and v = -55, and far past overflow.
    [Theory]
    [InlineData("0.1*(v+40)/(1-exp(-(v+40)/10))+0.01*(v+55)/(1-exp(-(v+55)/10))")]
    [InlineData("0.07*exp(-(v+65)/20)/(1+exp(-(v+35)/10))*exp(v/40)/(1+exp(v/40))")]
    [InlineData("1/(1+exp((v+50)/0.05))+1/(1+exp((v+50.1)/0.05))")]
    [InlineData("1/(1/(2+v^2))/(3+2/(1+v^2))")]
    [InlineData("tanh(v/k)*tanh(v/(2*k))+sinh(v/k/100)^2/cosh(v/k/100)")]
    public void Quick_rounding_keeps_the_relative_accuracy_of_gates(string rate)
    {
        Expr f = Model.Parse($"par k=10\nv'={rate}").Equations.Rates[0];
        double[] voltages = [1e-12, -1e-3, -40, -55, .. Enumerable.Range(0, 800).Select(i => -120 + i / 4.0), -900, 900, -4000, 4000];
        double[]? scalar = null;
        foreach (int width in new[] { 1, 2, 4, 8 })
        {
            var layout = new KernelLayout(width) { Rounding = Rounding.Quick, IsBoundRarely = true, TakesWholeLines = true };
            var kernel = new Kernel([f], ["v"], ["k"], layout);
            double[] actual = new double[voltages.Length];
            kernel.Evaluate(voltages, kernel.Bind([10]), actual, voltages.Length, voltages.Length);
            foreach ((double v, double value) in voltages.Zip(actual))
            {
                // The steep gate's argument reaches 700, whose last digit is worth 1e-13.
                double expected = Graph.Evaluate([f], name => name == "v" ? v : 10)[0];
                Assert.Equal(expected, value, 5e-13 * Math.Abs(expected) + 1e-300);
            }
            Assert.Equal(scalar ??= actual, actual);
        }
    }

    [Fact]
    public void A_quick_tanh_never_passes_one()
    {
        Expr x = Expr.Symbol("x");
        Expr[] outputs = [Expr.Make(Op.Tanh, x), Expr.Make(Op.Tanh, x / 2), Expr.Make(Op.Tanh, x / 8)];
        var kernel = new Kernel(outputs, ["x"], [], new KernelLayout(Kernel.NativeWidth) { Rounding = Rounding.Quick });
        double[] points = [.. Enumerable.Range(-8000, 16_000).Select(i => i * Math.Abs(i) / 10_000.0)];
        double[] actual = new double[3 * points.Length];
        kernel.Evaluate(points, kernel.Bind([]), actual, points.Length, points.Length);
        Assert.Equal((-1, 1), (actual.Min(), actual.Max()));
    }

    [Theory]
    [InlineData(0), InlineData(1), InlineData(3), InlineData(16), InlineData(17), InlineData(-2), InlineData(2.5), InlineData(4294967299)]
    public void A_power_whose_exponent_is_a_parameter_agrees_with_the_library_function(double exponent)
    {
        double[] bases = [0, 1, -1, 0.3, -0.3, 0.999, 1e-200, 0.75];
        foreach (int width in new[] { 1, Kernel.NativeWidth })
        {
            var kernel = new Kernel([Expr.Make(Op.Power, Expr.Symbol("x"), Expr.Symbol("n"))], ["x"], ["n"], width);
            double[] actual = new double[bases.Length];
            kernel.Evaluate(bases, kernel.Bind([exponent]), actual, bases.Length, bases.Length);
            Assert.All(bases.Zip(actual), pair =>
            {
                double expected = Math.Pow(pair.First, exponent);
                Assert.Equal(expected, pair.Second, double.IsFinite(expected) ? 4e-15 * Math.Abs(expected) : 0);
            });
        }
    }

    [Theory]
    [InlineData(1e-20), InlineData(-1e-7), InlineData(0.34), InlineData(-3), InlineData(45), InlineData(-650), InlineData(650)]
    public void Compiled_exponentials_keep_their_relative_accuracy(double x)
    {
        Expr s = Expr.Symbol("x");
        Expr[] outputs = [Expr.Make(Op.Exp, s), Expr.Make(Op.Tanh, s), Expr.Make(Op.Sinh, s / 2), Expr.Make(Op.Cosh, -s / 2)];
        var kernel = new Kernel(outputs, ["x"], []);
        double[] actual = new double[4];
        kernel.Evaluate([x], kernel.Bind([]), actual);
        Assert.All(outputs.Zip(actual), pair => Assert.Equal(1, pair.Second / At(pair.First, x), 2e-15));
    }

    [Theory]
    [InlineData(1e4, double.PositiveInfinity, 1), InlineData(-1e4, 0, -1), InlineData(double.NaN, double.NaN, double.NaN)]
    public void Compiled_exponentials_overflow_as_the_real_ones_do(double x, double exp, double tanh)
    {
        foreach ((int width, Rounding rounding) in new[] { 1, Kernel.NativeWidth }.SelectMany(_ => Enum.GetValues<Rounding>(), ValueTuple.Create))
        {
            var layout = new KernelLayout(width) { Rounding = rounding };
            var kernel = new Kernel([Expr.Make(Op.Exp, Expr.Symbol("x")), Expr.Make(Op.Tanh, Expr.Symbol("x"))], ["x"], [], layout);
            double[] actual = new double[2 * width];
            kernel.Evaluate([.. Enumerable.Repeat(x, width)], kernel.Bind([]), actual, width, width);
            Assert.Equal([exp, tanh], [actual[0], actual[width]]);
        }
    }

    [Theory]
    [InlineData("(x+40)/10/(1-exp(-(x+40)/10))")]
    [InlineData("(0.1*x+4)/(1-exp(-4-x/10))")]
    [InlineData("(h-x)*(0.1/(exp((h-x)/k)-1))*10/k")]
    public void A_removable_singularity_has_its_limit_and_so_have_its_derivatives(string rate)
    {
        Model model = Model.Parse($"par h=-40, k=10\nx'={rate}\ninit x=-40");
        Expr f = model.Equations.Rates[0];
        // u/(1 - exp(-u)) = 1 + u/2 + u^2/12 - u^4/720 + ..., with u = (x + 40)/10.
        foreach (double expected in new[] { 1, 0.5 / 10, 2 / 12.0 / 100, 0, -24 / 720.0 / 1e4 })
        {
            Assert.Equal(expected, Graph.Evaluate([f], name => name == "k" ? 10 : -40)[0], 1e-15);
            f = Graph.Derivative([f], "x")[0];
        }
        Assert.Equal(1, model.RatesAt(-40)[0], 1e-15);
        Assert.Equal(2 / (1 - Math.Exp(-2)), model.RatesAt(-20)[0], 1e-14);
    }
}
