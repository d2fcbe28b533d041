using System.Text;
using static Pacemaker.Tests.Examples;

namespace Pacemaker.Tests;

/// <summary>What published files hold besides plain equations.</summary>
public sealed class PublishedFormTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("pacemaker-files-");

    public void Dispose() => folder.Delete(recursive: true);

    private Model Load(string text, params (string Name, string Text)[] others)
    {
        foreach (var (name, content) in others.Append(("cell.ode", text)))
        {
            File.WriteAllText(Path.Combine(folder.FullName, name), content);
        }
        return Model.Load(Path.Combine(folder.FullName, "cell.ode"));
    }

    // Exact, but for the epidemic (DOP853 at 1e-12), the dose's effect (quadrature) and the gated cell (XPPAUT).
    [Theory]
    [InlineData("par a=20; x'=-a*sin(t)*x; init x=1", Math.Tau, "x", 1)]
    [InlineData("beta=17*28.1*(1+0.08*cos(2*pi*t)); S'=0.02-beta*S*I-0.02*S; I'=beta*S*I-28.1*I; init S=0.9, I=0.001", 20, "I", 1.09493063e-5)]
    [InlineData("q'=exp(-(t-60)^2)", 100, "q", 1.77245385)]
    [InlineData("drug'=heav(t-1)-drug; effect'=drug^1.5/(1+drug^1.5)-effect", 5, "effect", 0.459934205)]
    [InlineData("drug'=-drug; x'=(1-x-drug^0.6)/0.001", 100, "x", 1)]
    [InlineData("par w=0.001; x'=(3/((1+exp((1-t)/w))*(1+exp((t-2)/w)))-x)/0.001; y'=(cos(t)-y)/0.001; z'=(1-z)/0.00001", 10, "y", -0.839614711)]
    [InlineData("par amp=0, per=0; x'=-x+amp*sin(t/per); init x=1", 1, "x", 1 / Math.E)]
    [InlineData("par amp=0, per=0; x'=-x+amp*sin(x/per); init x=1", 1, "x", 1 / Math.E)]
    [InlineData("x'=-x; -----; coupling terms; this is a note; init x=1", 1, "x", 1 / Math.E)]
    [InlineData("2k=2; par a.b=0.5; x'=-2k*a.b*x; init x=1", 1, "x", 1 / Math.E)]
    [InlineData("1; v x=1; p k=1; o -k*x; d", 1, "x", 1 / Math.E)]
    [InlineData("2; v x=1; f q; u f 1 arg1*2; a y; o -q; o f(x); o 3*x", 0.5, "y", 3 / Math.E)]
    [InlineData("x[1..3]'=-x[j]; init x[1...3]=1", 1, "x3", 1 / Math.E)]
    [InlineData("par a=1; set fast decay {a=5}; x'=-a*x; init x(0)=1.0d0; done here; x'=2", 1, "x", 1 / Math.E)]
    [InlineData("wiener w; par sigma=0; x'=-x+sigma*w; init x=1", 1, "x", 1 / Math.E)]
    [InlineData("wiener w; par d=0, on=1; amp=sqrt(2*d); x'=-x+amp*w+normal(0,d)+(1-on)*delay(x,1); init x=1", 1, "x", 1 / Math.E)]
    [InlineData("x'=-x; x(0)=1; aux change=x-delay(x,1)", 2, "change", -0.232544158)]
    [InlineData("table w % 3 0 4 t^2; x'=w(1)", 1, "x", 2)]
    [InlineData("par k=3; table w % 3 0 4 k*t^2; x'=w(t)", 4, "x", 72)]
    [InlineData("x'=1; global 1{x-1} {x=0;out_put=1};", 2.5, "x", 0.5)]
    public void A_file_runs_as_it_is(string text, double until, string name, double expected) =>
        Assert.Equal(1, Of(text).Simulate(until)[name][^1] / expected, 2e-6);

    [Fact]
    public void Noise_that_is_switched_off_cannot_be_switched_on_unnoticed()
    {
        Model model = Of("par sigma=0, a=0; wiener w; x'=a-x+sigma*w; aux raw=w; set noisy {sigma=1}");
        Assert.Equal(0, model.With("sigma", 0).With("a", 2)["sigma"]);
        Assert.Contains("'raw' is left out", Assert.Single(model.Warnings));
        Action[] attempts =
        [
            () => model.With("sigma", 0.1),
            () => model.WithSet("noisy"),
            () => model.Hold("sigma", 1),
            () => model.Diagram(Vary("sigma", 0, 1)),
            () => model.Sweep(new Spike("x", 1), Vary("sigma", 0, 1).Points(2)),
            () => _ = model.Simulate(1)["w"],
        ];
        Assert.All(attempts, attempt => Assert.StartsWith("model, line 2, column 1: Noise", Assert.Throws<InputException>(attempt).Message));
    }

    [Theory]
    [InlineData("delay(x,lag)", 1.7), InlineData("delay(delay(x,lag),1)", 0.7), InlineData("delay(x,t/2)", 1), InlineData("delay(x*t,lag)", 1.7 * 1.7)]
    [InlineData("delay(x+5,3)", 5)]
    public void An_output_looks_back_along_the_run(string output, double expected)
    {
        Model model = Of($"par lag=0.3; x'=1; aux y={output}");
        Assert.Equal(expected, model.Simulate(2)["y"][^1], 1e-12);
        Assert.Equal(expected, model.Simulate(2, new() { Every = 0.25, KeepsOnlyRows = true })["y"][^1], 1e-12);
        Assert.Equal(expected, model.Rescale("4").Rename("x", "u").Simulate(0.5)["y"][^1], 1e-12);
    }

    [Fact]
    public void A_running_mean_has_its_limit_at_the_start()
    {
        Trajectory run = Of("x'=2+cos(t); aux mean=x/t; aux none=log(-1-x)").Simulate(1, new() { Every = 0.5, KeepsOnlyRows = true });
        Assert.Equal(3, run["mean"][0], 1e-9);
        Assert.Throws<ComputationException>(() => run["none"]);
    }

    [SkippableTheory]
    [InlineData(""), InlineData("i"), InlineData("s")]
    public void A_table_from_a_file_has_the_values_that_xppaut_gives(string kind)
    {
        Xppaut.Require();
        const string Text = "table w FILE\nx'=0\naux y=w(t-2.03)\n";
        Model model = Load(Text.Replace("FILE", "w.tab"), ("w.tab", $"{kind}6 points\n-1\n4\n1\n5 a remark\n2\n-3\n0.5\n7\n"));
        double[][] theirs = Xppaut.Run(Text.Replace("FILE", Path.Combine(folder.FullName, "w.tab")), $"total=8,dt=0.125");
        Assert.Equal(theirs.Select(row => row[2]), model.Simulate(8, new() { Every = 0.125 })["y"], (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void A_table_serves_in_every_analysis_and_its_values_are_part_of_a_sweeps_identity()
    {
        Model Relaxing(int last) => Load("par p=0\ntable f f.tab\nx'=p-f(x)\n", ("f.tab", $"3\n0\n2\n0\n1\n{last}\n"));
        Assert.Equal(1.5, Assert.Single(Relaxing(3).With("p", 2).Equilibria()).State["x"], 1e-9);
        Assert.Equal(1.25, Relaxing(5).With("p", 2).Simulate(20).FinalState["x"], 1e-8);
        Assert.NotEqual(Relaxing(3).Equations.Rates[0].Fingerprint, Relaxing(5).Equations.Rates[0].Fingerprint);
    }

    [Fact]
    public void A_narrow_pulse_in_a_long_table_is_seen_and_its_flat_stretches_cost_nothing()
    {
        Trajectory run = Of("table f % 600001 0 6000 heav(0.001-abs(t-4321)); q'=f(t)").Simulate(6000);
        Assert.Equal(0.01, run.FinalState["q"], 1e-10);
        Assert.InRange(run.Times.Count, 0, 3000);
    }

    [Fact]
    public void Included_files_nest_and_keep_their_own_places()
    {
        Model model = Load("#include a.inc\nx'=k*j\n", ("a.inc", "#include \"b c.inc\"\npar k=2\n#done\npar k=9"), ("b c.inc", "\npar j=3\nloose words\ndone"));
        Assert.Equal(6, model.RatesAt(0)[0]);
        Assert.StartsWith("b c.inc, line 3, column 1: ", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData("table f other", "3\n0\n1\n1\n2,5\n3", "other, line 5, column 1: Expected a value")]
    [InlineData("table f other", "3\n0\n1\n1\n2", "other, line 5, column 2: The table ends after 2 of its 3")]
    [InlineData("table f other", "1e12\n0\n1\n1\n2", "other, line 1, column 1: A table takes")]
    [InlineData("table f other", "", "other, line 1, column 1: A table's file")]
    [InlineData("table f missing", "", "cell.ode, line 2, column 9: Cannot read")]
    [InlineData("#include other", "par a=1\ny'=(1+", "other, line 2, column 7: ")]
    [InlineData("#include other", "x'=2", "other, line 1, column 1: 'x' is already defined, as 'x' on line 1 of cell.ode")]
    [InlineData("#include other", "#include other", "other, line 1, column 10: 'other' passes the limit")]
    [InlineData("#include ../other", "", "cell.ode, line 2, column 10: '../other' is outside")]
    public void A_malformed_table_or_include_gets_its_file_and_line(string line, string other, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<InputException>(() => Load($"x'=1\n{line}", ("other", other))).Message);

    [Fact]
    public void Mangled_tables_includes_and_old_files_give_a_located_error_or_a_model()
    {
        string[] originals = ["2\n#include a.inc\nv x=1,y\nf q\nu g 1 arg1*k\no f(x)\no q\no g(y)\nd\n", "p k=2\ntable f f.tab\n#done\n", "s4\n0\n3\n1\n5\n2\n-3\n"];
        string[] pieces = [.. "\n %@-.,e#io0(".Select(letter => $"{letter}"), "1e308", "99999999999", "#include a.inc\n", "f.tab", "\0"];
        var random = new Random(11);
        int models = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            string[] texts = [.. originals];
            var text = new StringBuilder(texts[trial % 3]);
            int at = random.Next(text.Length - 3);
            texts[trial % 3] = $"{text.Remove(at, random.Next(4)).Insert(at, pieces[random.Next(pieces.Length)])}";
            if (Record.Exception(() => Load(texts[0], ("a.inc", texts[1]), ("f.tab", texts[2])).RatesAt(1, 1)) is not { } error)
            {
                models++;
            }
            else if (!error.Message.Contains("zero bytes") && !error.Message.StartsWith("A state of", StringComparison.Ordinal))
            {
                Assert.Matches(@"^(cell\.ode|a\.inc|f\.tab), line \d+, column \d+: ", Assert.IsType<InputException>(error).Message);
            }
        }
        Assert.InRange(models, 30, 500);
    }

    [Theory]
    [InlineData("I", "Did you mean 'iapp'?"), InlineData("gl", "Did you mean 'gk'?"), InlineData("z", "The choice is gk, iapp, v."), InlineData("tau", "The choice is")]
    public void A_name_is_suggested_only_when_it_is_near(string name, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Of("par gk=1, iapp=0; v'=iapp-gk*v").With(name, 1)).Message);

    [Fact]
    public void A_renamed_variable_keeps_its_label() => Assert.Equal("potential (mV)", Of("# label v: potential (mV); v'=-v").Rename("v", "u").Label("u"));
}
