namespace Pacemaker.Tests;

/// <summary>No simplification changes what an equation says.</summary>
public class RewritingTests
{
    private const double P = 2;

    private static readonly KernelLayout[] Layouts =
    [
        .. from rounding in Enum.GetValues<Rounding>()
           from width in new[] { 1, 2, 4, 8 }
           select new KernelLayout(width) { Rounding = rounding, IsBoundRarely = width > 2, TakesWholeLines = width == 4 },
        new KernelLayout(4) { Rounding = Rounding.Quick, InPlaceStride = 16 },
    ];

    /// <summary>A text, and its value worked out directly, with no expression graph.</summary>
    private sealed record Formula(string Text, Func<double, double, double> At);

    private static Formula Number(double value) => new($"({value.Show(17)})", (_, _) => value);

    private static Formula Apply(string pattern, Formula a, Formula b, Func<double, double, double> f) =>
        new($"({pattern.Replace("A", a.Text).Replace("B", b.Text)})", (x, y) => f(a.At(x, y), b.At(x, y)));

    // The table holds the squares of -10, -9 and so on up to 10.
    private static double Table(double x)
    {
        double knot = Math.Clamp(Math.Floor(x), -10, 9);
        return knot * knot + (x - knot) * (2 * knot + 1);
    }

    /// <summary>Constant near the origin, and not further out.</summary>
    private static Formula Switch(Random random, Formula a)
    {
        Formula edge = Number(random.Next(2, 7) + 0.123);
        return random.Next(7) switch
        {
            0 => Apply("heav(A-B)", a, edge, (u, c) => u >= c ? 1 : 0),
            1 => Apply("flr(A/B)", a, edge, (u, c) => Math.Floor(u / c)),
            2 => Apply("max(A,B)-B", a, edge, (u, c) => Math.Max(u, c) - c),
            3 => Apply("if(p==2)then(B)else(0)", a, edge, (_, c) => c),
            4 => Apply("sign(A+B)-1", a, edge, (u, c) => Math.Sign(u + c) - 1),
            5 => Apply("squares(flr(A/B))", a, edge, (u, c) => Table(Math.Floor(u / c))),
            _ => Apply("abs(A+B)-A-B", a, edge, (u, c) => Math.Abs(u + c) - u - c),
        };
    }

    private static Formula Quotient(Random random, Formula a, Formula b)
    {
        Formula top = random.Next(3) == 0 ? a : Apply("A+B", a, Switch(random, b), (u, s) => u + s);
        Formula argument = random.Next(3) == 0 ? top : a;
        return random.Next(4) switch
        {
            0 => Apply("A/(1-exp(-B/10))", top, argument, (f, u) => f / (1 - Math.Exp(-u / 10))),
            1 => Apply("3*A/(exp(B/p/9)-1)", top, argument, (f, u) => 3 * f / (Math.Exp(u / P / 9) - 1)),
            2 => Apply("sin(B)/A", top, argument, (f, u) => Math.Sin(u) / f),
            _ => Apply("A/sinh(B/20)", top, argument, (f, u) => f / Math.Sinh(u / 20)),
        };
    }

    private static Formula RandomFormula(Random random, int depth)
    {
        if (depth == 0)
        {
            Formula symbol = random.Next(2) == 0 ? new("x", (x, _) => x) : new("y", (_, y) => y);
            return Apply("A+B", symbol, Number(random.Next(-3, 4)), (u, c) => u + c);
        }
        Formula a = RandomFormula(random, depth - 1), b = RandomFormula(random, random.Next(depth));
        return random.Next(9) switch
        {
            0 => Apply("A-B/p", a, b, (u, v) => u - v / P),
            1 => Apply("-A*tanh(B/4)", a, b, (u, v) => -u * Math.Tanh(v / 4)),
            2 => Apply("A/(1+exp(B/9))^p", a, b, (u, v) => u / Math.Pow(1 + Math.Exp(v / 9), P)),
            3 => Apply("A/(3+2/(1+B^2))", a, b, (u, v) => u / (3 + 2 / (1 + v * v))),
            4 => Apply("A+squares(B)/30", a, b, (u, v) => u + Table(v) / 30),
            5 => Apply("A+B", a, Switch(random, b), (u, s) => u + s),
            _ => Quotient(random, RandomFormula(random, 0), b),
        };
    }

    [Fact]
    public void Random_formulas_with_switches_tables_and_quotients_keep_their_values_in_every_kernel()
    {
        const int Count = 16;
        var random = new Random(1);
        Formula[] formulas = [.. Enumerable.Range(0, 90).Select(k => RandomFormula(random, 1 + k % 3))];
        string rates = string.Concat(formulas.Select((formula, k) => $"z{k}'={formula.Text}\n"));
        Expr[] outputs = [.. Model.Parse($"par p=2\ntable squares % 21 -10 10 t^2\n{rates}x'=0\ny'=0").Equations.Rates.SkipLast(2)];
        double[] points = [.. Enumerable.Range(0, 2 * Count).Select(_ => random.NextDouble() * 20 - 10)];
        void AssertValue(int k, int j, double actual)
        {
            double expected = formulas[k].At(points[j], points[Count + j]);
            Assert.True(Math.Abs(actual - expected) < 1e-9 * (1 + Math.Abs(expected)), $"{formulas[k].Text} is {expected}, not {actual}");
        }
        for (int j = 0; j < Count; j++)
        {
            double[] values = Graph.Evaluate(outputs, name => name == "p" ? P : points[name == "x" ? j : Count + j]);
            Assert.All(values, (value, k) => AssertValue(k, j, value));
        }
        foreach (KernelLayout layout in Layouts)
        {
            var kernel = new Kernel(outputs, ["x", "y"], ["p"], layout);
            double[] actual = [.. points, .. new double[(outputs.Length - 2) * Count]];
            kernel.Evaluate(layout.IsInPlace ? actual : points, kernel.Bind([P]), actual, Count, Count);
            Assert.All(actual, (value, i) => AssertValue(i / Count, i % Count, value));
        }
    }

    [Theory]
    [InlineData("(v+10*heav(v-5))/(1-exp(-v))", 16), InlineData("(v+if(mode==2)then(5)else(0))/(1-exp(-v))", 11)]
    [InlineData("min(v,4)/(1-exp(-v))", 4), InlineData("(v+flr(mode/2))/(1-exp(-v))", 7)]
    public void A_switch_in_a_quotient_is_kept(string rate, double numerator) =>
        Assert.Equal(numerator / (1 - Math.Exp(-6)), Model.Parse($"par mode=2\nv'={rate}").RatesAt(6)[0], 1e-13);

    [Fact]
    public void A_quotient_with_the_same_switch_on_both_sides_still_has_its_limit() =>
        Assert.Equal(10, Model.Parse("v'=(v+4*heav(v+9))/(1-exp(-0.1*v-0.4*heav(v+9)))").RatesAt(-4)[0], 1e-13);

    [Fact]
    public void A_quotient_has_its_value_where_the_parameter_that_cancelled_is_zero() =>
        Assert.Equal(2 / (1 - Math.Exp(-2)), Examples.Of("par a=0; v'=(a*v+2)/(1-exp(-a*v-2))").Simulate(1).FinalState["v"], 1e-12);

    [Fact]
    public void A_whole_multiple_leaves_no_remainder() =>
        Assert.Equal([0, 1, -1], Examples.Of("n'=mod(n,49); a'=flr(n/49); b'=ceil(-n/49)").RatesAt(49, 0, 0).ToArray());

    [Fact]
    public void A_total_that_leaks_in_part_of_a_range_is_not_taken_as_conserved()
    {
        Model leaky = Examples.Of("par p=0; a'=b-a; b'=a-b-heav(p-0.9)*b; init a=1");
        Assert.Single(leaky.ConservedTotals());
        Assert.Empty(leaky.Standardised("diagram", [Vary("p", 0, 1)]).Totals);
    }

    [Fact]
    public void Rescaling_time_keeps_the_run_and_the_sets()
    {
        Model model = Examples.Of("par k=1, u=2; x'=k*heav(t-100); set long {total=30, k=4}; set other {u=3}; @ t0=100, total=10");
        Assert.Equal(10, model.Rescale("1").Simulate().FinalState["x"], 1e-9);
        Model scaled = model.Rescale("u", new Scale("2", "x", "k"));
        Assert.Equal((50, 55), (scaled.Simulate().Times[0], scaled.Simulate().Times[^1]));
        Assert.Equal(["long"], scaled.Sets);
        Assert.Equal(4 * 30 / 2, scaled.WithSet("long").Simulate().FinalState["x"], 1e-9);
    }
}
