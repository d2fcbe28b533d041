using static Pacemaker.Tests.CellMLText;

namespace Pacemaker.Tests;

public class MathMLTests
{
    private static Model WithRate(string formula) =>
        Model.Parse(Document(Component("c", "time x=0 a=0.5 b=2 c=-7", $"(eq (rate x) {formula})")));

    [Theory]
    [InlineData("(minus b (minus a c))", -5.5), InlineData("(divide b (times a c))", -4.0 / 7), InlineData("(minus (power c 2))", -49)]
    [InlineData("(power (minus b) 2)", 4), InlineData("(power b (power 3 b))", 512), InlineData("(power b -1)", 0.5)]
    [InlineData("(times b -3 (plus a))", -3), InlineData("(minus (plus a b))", -2.5), InlineData("(minus b (minus (minus c)))", 9)]
    [InlineData("(root 9)", 3), InlineData("(root (degree 3) 8)", 2), InlineData("(log 1000)", 3), InlineData("(log 8 (logbase b))", 3)]
    [InlineData("(ln <exponentiale/>)", 1), InlineData("(cos <pi/>)", -1), InlineData("(abs c)", 7), InlineData("(rem c b)", -1)]
    [InlineData("(floor (minus a))", -1), InlineData("(ceiling a)", 1), InlineData("(min a b c)", -7), InlineData("(max a b c)", 2)]
    [InlineData("<cn type='e-notation'>1.5<sep/>-3</cn>", 0.0015), InlineData("<cn type='rational'>1<sep/>4</cn>", 0.25)]
    [InlineData("(lt (plus 1 b) 2.5)", 0), InlineData("(lt c a b)", 1), InlineData("(lt c b a)", 0), InlineData("(geq b 2)", 1)]
    [InlineData("(and (or <true/> <false/>) (neq a a))", 0), InlineData("(xor (gt b a) (leq a b))", 0), InlineData("(not (eq a b))", 1)]
    [InlineData("(piecewise (piece 1 (gt a b)) (piece 2 (lt a b)) (piece 3 (lt c b)))", 2)]
    [InlineData("(times b (piecewise (otherwise c) (piece 1 (gt a b))))", -14)]
    [InlineData("<semantics>(plus a b)<annotation/></semantics>", 2.5)]
    public void A_formula_has_its_value_in_MathML(string formula, double value)
    {
        Model model = WithRate(formula);
        Assert.Equal(value, model.RatesAt(0)[0], 1e-13);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Each_trigonometric_function_has_its_value_and_its_inverse()
    {
        (double s, double c, double sh, double ch) = (Math.Sin(0.5), Math.Cos(0.5), Math.Sinh(0.5), Math.Cosh(0.5));
        string[] names = ["sin", "cos", "tan", "csc", "sec", "cot", "sinh", "cosh", "tanh", "csch", "sech", "coth"];
        double[] values = [s, c, s / c, 1 / s, 1 / c, c / s, sh, ch, sh / ch, 1 / sh, 1 / ch, ch / sh];
        foreach ((string name, double value) in names.Zip(values))
        {
            Assert.Equal(value, WithRate($"({name} a)").RatesAt(0)[0], 1e-13);
            Assert.Equal(0.5, WithRate($"(arc{name} ({name} a))").RatesAt(0)[0], 1e-13);
        }
    }

    [Fact]
    public void Of_a_thousand_pieces_the_first_that_holds_is_taken()
    {
        Model table = WithRate($"(piecewise {string.Concat(Enumerable.Range(1, 1000).Select(k => $"(piece {k} (lt a {k}))"))} (otherwise -1))");
        Assert.All([0.5, 10.5, 499.5, 500.5, 999.5], a => Assert.Equal(Math.Ceiling(a), table.With("a", a).RatesAt(0)[0]));
        Assert.Equal(-1, table.With("a", 1001).RatesAt(0)[0]);
    }

    [Fact]
    public void Pieces_that_cover_everything_need_no_otherwise()
    {
        Model model = WithRate("(piecewise (piece (minus a x) (lt x 1)) (piece (minus a (times x x)) (geq x 1)))");
        Assert.Equal(2, model.With("a", 4).Simulate(20).FinalState[0], 1e-8);
        Assert.Equal(2, model.With("a", 4).Equilibria().Single().State[0], 1e-10);
        Assert.Equal(2, WithRate("(piecewise (piece 1 (lt time 2)) (piece 0 (geq time 2)))").Simulate(5).FinalState[0], 1e-10);
    }

    [Fact]
    public void A_run_stops_where_no_piece_holds() =>
        Assert.Contains("t = 2,", Assert.Throws<ComputationException>(() => WithRate("(piecewise (piece 1 (lt time 2)))").Simulate(5)).Message);

    [Theory]
    [InlineData("(rem time b)"), InlineData("(minus time (times (floor (divide time b)) b))")]
    public void A_stimulus_that_repeats_is_forcing(string phase)
    {
        Model paced = WithRate($"(minus (piecewise (piece c (and (geq {phase} 1) (leq {phase} 1.5))) (otherwise 0)) x)");
        Assert.Equal(2, paced.ForcingPeriod()!.Value, 1e-12);
        Assert.Equal(-3.5, paced.Simulate(2).FinalState[0] / (Math.Exp(-0.5) - Math.Exp(-1)) / 2, 1e-7);
    }

    [Theory]
    [InlineData("c", "--set c=0"), InlineData("-7", "--hold stimulus=0")]
    public void A_stimulus_that_ends_is_refused_with_its_switch(string height, string advice)
    {
        Model model = Model.Parse(Document(Component("cell", "time x=0 gain=1 a=1 c=-7 stop=50 stimulus",
            $"(eq stimulus (piecewise (piece {height} (and (lt time stop) (lt (rem time 10) 1))) (otherwise 0)))",
            "(eq (rate x) (times gain (minus stimulus (times a x))))")));
        Assert.Contains(advice, Assert.Throws<InputException>(() => model.Diagram(Vary("a", 1, 2))).Message);
    }
}
