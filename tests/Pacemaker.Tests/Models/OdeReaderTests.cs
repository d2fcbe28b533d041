using System.Text;

namespace Pacemaker.Tests;

public sealed class OdeReaderTests : IDisposable
{
    private const string Sample = """
        # label v: potential (µV)
        " a note for the window
        % another comment
        params a = 2, b=-.5e1  c=3 # was d=5
        number two=2
        !ratio=a/c
        f(a,y)=g(a)*y+\
           late
        g(x)=x+a
        late=early*two
        early=sum(0,two)of(i'*shift(u0,i'))
        dV/dt=f(1,b)+ratio % a comment
        u[0..2]'=-u[j]+[j-1]
        %[1..2]
        w[j]'=if(u[j-1]>1)then(w[j])else(0)
        %
        i u[0..2]=1,v=4
        w2(0)=7
        aux P.E.=v^2
        global 1 {v-9} {v=0;w1=v+1}
        set quick {a=5,v=1,total=3,xp=t}
        b v-v'
        table tab % 5 0 4 a*t^2
        wiener noise
        par 2k=0
        aux lagged=tab(v)-delay(w2,1)
        aux quiet=v+2k*noise
        set two words {a=1}
        @ TOTAL=12, transient=1 meth=cvode
        done
        anything at all
        """;

    private readonly string file = Path.GetTempFileName();

    public void Dispose() => File.Delete(file);

    [Fact]
    public void A_set_overrides_an_option_under_any_of_its_names() =>
        Assert.Equal(5, Model.Parse("x'=-x\n@ nout=2\nset sparse {njmp=5}").WithSet("sparse").Notes.Number("nout"));

    [Fact]
    public void Reads_every_kind_of_statement()
    {
        Model model = Model.Parse(Sample);
        Assert.Equal(["V", "u0", "u1", "u2", "w1", "w2"], model.Variables);
        Assert.Equal(["a", "b", "c"], model.Parameters.Names);
        Assert.Equal([4, 1, 1, 1, 0, 7], model.InitialState.ToArray());
        Assert.Equal([(1 + 2) * -5 + 2 * (2 + 2 * 3) + 2 / 3.0, -2, -2, -2, 0, 7], model.RatesAt(0, 1, 2, 3, 5, 7).ToArray(), (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.Equal((16, 2, "potential (µV)"), (model.Evaluate("P.E."), model.With("a", 6).Evaluate("ratio"), model.Label("V")));
        Assert.Equal((12, 1), (model.Notes.Total, model.Notes.Number("trans")));
        Assert.Equal(["P.E.", "lagged", "quiet"], model.Outputs);
        Assert.Empty(model.Warnings);
        Assert.Equal(3 * model.Evaluate("late"), model.Hold("two", 6).Evaluate("late"));

        Model quick = model.WithSet("Quick");
        Assert.Equal((5, 1, 3), (quick["a"], quick.InitialState["v"], quick.Simulate().Times[^1]));
        Assert.Contains("'quick'", Assert.Throws<InputException>(() => model.WithSet("quik")).Message);
    }

    [Theory]
    [InlineData("-2^2", -4, false)]
    [InlineData("2^3^2", 64, true)]
    [InlineData("2**3*2", 16, false)]
    [InlineData("2^-1+2*-3", -5.5, false)]
    [InlineData("1+2<4", 2, true)]
    [InlineData("-1<0", 0, true)]
    [InlineData("(1+2)<4", 1, false)]
    [InlineData("1<2&3>=3|0", 1, false)]
    [InlineData("1+0&0", 1, true)]
    [InlineData("(1==1)+(1!=1)+(2<=1)+not(0)*3", 4, false)]
    [InlineData("heav(0)+sign(0)+sign(-3)*4", -3, false)]
    [InlineData("mod(-1,3)+flr(-.5)+ceil(.5)", 2, false)]
    [InlineData("LOG(exp(2))+ln(1)+log10(1000)+cos(PI)", 4, false)]
    [InlineData("min(1,2)+max(1,2)+erf(1)+erfc(1)", 4, false)]
    [InlineData("1.e1−.5E+1", 5, false)]
    [InlineData("x/(1-exp(-x))", 1, false)]
    public void Expressions_mean_what_they_do_in_xppaut(string expression, double expected, bool warns)
    {
        Model model = Model.Parse($"x'={expression}");
        Assert.Equal(expected, model.RatesAt(0)[0], 1e-14);
        Assert.Equal(warns, model.Warnings.Any(warning => warning.StartsWith("model, line 1, column ", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("par gK=1\nx'=1+gL*x", 2, 6, "Did you mean 'gK'")]
    [InlineData("x'=1+\\\n  2*y", 2, 5, "'y'")]
    [InlineData("x'=(1+x", 1, 8, "')'")]
    [InlineData("x'=2 x", 1, 6, "an operator")]
    [InlineData("x'=e", 1, 4, "'e'")]
    [InlineData("x'=a\npar a=1/2", 2, 7, "plain number")]
    [InlineData("x'=a\npar a=1,5", 2, 9, "decimal point")]
    [InlineData("x'=a\npar a=1e999", 2, 7, "plain number")]
    [InlineData("x'=a\na=b\nb=c+1\nc=a", 2, 1, "a uses b uses c uses a")]
    [InlineData("f(x)=g(x)\ng(x)=f(x)\nx'=1", 1, 1, "calls itself")]
    [InlineData("par V=1\nv'=1", 2, 1, "line 1")]
    [InlineData("par T=300\nv'=1", 1, 5, "is the time")]
    [InlineData("x'=max(x)", 1, 4, "2 arguments")]
    [InlineData("x'=tanhh(x)", 1, 4, "'tanh'")]
    [InlineData("aux q=1\nx'=q", 2, 4, "aux")]
    [InlineData("x'=1\ninit y=1", 2, 6, "'y'")]
    [InlineData("x[0..3]'=x[j-1]", 1, 12, "-1")]
    [InlineData("x[0..3]'=x[j+1]", 1, 10, "'x4'")]
    [InlineData("%[1..2]\nx[j]'=1", 1, 1, "closing")]
    [InlineData("x'=1\n@ total=long", 2, 9, "number")]
    [InlineData("x'=1\nglobal 1 x {y=0}", 2, 13, "'y'")]
    [InlineData("par a=1", 1, 8, "no differential equation")]
    [InlineData("x'=-delay(x,1)", 1, 5, "Delays")]
    [InlineData("x'=w\nwiener w", 2, 1, "Noise")]
    [InlineData("x'=ran(1)", 1, 4, "Noise")]
    [InlineData("table f f.tab\nx'=f(x)", 1, 9, "Model.Load")]
    [InlineData("table f @ f.tab\nx'=f(x,x)", 1, 7, "two arguments")]
    [InlineData("table f % 1 0 1 t\nx'=f(x)", 1, 11, "from 2")]
    [InlineData("table f % 5 1 0 t\nx'=f(x)", 1, 15, "above its lower end")]
    [InlineData("table f % 5 0 1\nx'=f(x)", 1, 7, "COUNT LOW HIGH FORMULA")]
    [InlineData("table f % 5 0 1 t*x\nx'=f(x)", 1, 17, "depends on the model's 'x'")]
    [InlineData("table f % 5 0 1 ran(1)\nx'=f(x)", 1, 17, "Noise")]
    [InlineData("x'=s*w\npar s=0.1\nwiener w", 3, 1, "Noise")]
    [InlineData("x'=q\nq=delay(x,1)\naux d=q", 2, 3, "Delays")]
    [InlineData("x'=1\nglobal 1 x-1 {x=ran(1)}", 2, 17, "Noise")]
    [InlineData("x'=1\ninit x=1-0.001", 2, 8, "takes 1: for that, write x=1. As a formula it is 0.999: for that, write x=0.999.")]
    [InlineData("x'=1\npar rest=2\ninit x=rest", 3, 8, "takes 0: for that, write x=0. For the formula, write a line 'x(0)=rest'.")]
    [InlineData("x'=a\npar b=1, a=2*b", 2, 12, "takes 2: for that, write a=2. For the formula, write a line '!a=2*b'.")]
    [InlineData("x'=a\npar a=1d-3", 2, 7, "write a=0.001")]
    [InlineData("x'=1\npar x(0)=5", 2, 5, "write 'init x=5'. To run as XPPAUT does, delete it.")]
    [InlineData("x'=1\ny'=1\nx(0)=2,y(0)=3", 3, 6, "only the first value")]
    [InlineData("x'=1\ndelayed rectifier\ny'=1", 2, 1, "for 'done'")]
    [InlineData("2\nv x,y\no -x", 1, 1, "1 'o' lines")]
    [InlineData("u(t)=1+int{exp(-t)#u}", 1, 8, "Integral equations")]
    [InlineData("x(t+1)=x/2", 1, 1, "Maps")]
    [InlineData("x'=x/2\n@ meth=discrete", 2, 3, "Maps")]
    [InlineData("x'=y\n0=x+y", 2, 1, "Algebraic equations")]
    public void An_error_gives_its_cause_line_and_column(string text, int line, int column, string cause)
    {
        string message = Assert.Throws<InputException>(() => Model.Parse(text, "cell.ode")).Message;
        Assert.StartsWith($"cell.ode, line {line}, column {column}: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void An_output_that_repeats_a_variables_name_keeps_its_own_values()
    {
        Model model = Model.Parse("v'=0\ni=2*v\naux i=i\naux v=1000*v\ninit v=3");
        Trajectory run = model.Simulate(1);
        Assert.Equal([6, 3000], model.Outputs.Select(name => run[name][0]));
        Assert.Single(model.Warnings);
    }

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(65001, false, "\r")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\n")]
    [InlineData(1201, true, "\n")]
    [InlineData(1201, false, "\n")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r\n")]
    public void Encodings_and_line_ends_give_the_same_model(int codePage, bool isMarked, string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(file, [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Sample.ReplaceLineEndings(lineEnd))]);
        Model model = Model.Load(file);
        Assert.Equal(Model.Parse(Sample).Equations.Rates, model.Equations.Rates);
        Assert.Equal("potential (µV)", model.Label("v"));
    }

    [Fact]
    public void Whatever_passes_a_limit_is_refused()
    {
        string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(1, count).Select(line));
        string[] texts =
        [
            $"x'={new string('(', 100_000)}1",
            $"x'={new string('-', 100_000)}1",
            "x[1..2000000000]'=1",
            "x[1..99999999999999]'=1",
            "x[1..6000]'=1",
            "x'=1\n" + Lines(3, i => $"par a{i}_[1..9000]=1"),
            $"x'=1\na[1..9000]={new string('1', 1000)}",
            "x'=sum(1,9000)of(sum(1,9000)of(x*i'))",
            "x'=f60(x)\nf0(x)=sin(x)\n" + Lines(60, i => $"f{i}(x)=f{i - 1}(f{i - 1}(x))"),
            "x'=f1(x)\n" + Lines(5000, i => $"f{i}(x)=f{i + 1}(x)"),
            new string(' ', Limits.TextLength + 1),
        ];
        Assert.All(texts, text => Assert.Contains("limit", Assert.Throws<InputException>(() => Model.Parse(text)).Message));
        File.WriteAllBytes(file, new byte[Limits.TextLength + 1]);
        Assert.Contains("limit", Assert.Throws<InputException>(() => Model.Load(file)).Message);
    }

    [Fact]
    public void Long_chains_and_sums_do_not_overflow_the_stack()
    {
        Assert.Equal(9001, Model.Parse("x'=a0\na[0..8999]=a[j+1]+x\na9000=x").RatesAt(1)[0]);
        Assert.Equal(20_000, Model.Parse("x'=x" + string.Concat(Enumerable.Repeat("+x", 19_999))).RatesAt(1)[0]);
    }

    [Fact]
    public void A_mangled_file_gives_a_located_error_or_a_model()
    {
        string[] pieces =
        [
            .. "()[]{}=,;'\"#%\\@!^*/+-<>&|. \n\t0−é\0".Select(letter => $"{letter}"),
            "..", "[j]", "[1..3]", "1e308", "99999999999", "i'", "sum(0,3)of", "shift(", "if(", "not(", "aux ", "global 0 ", "set ", "par ", "t", "...", "table ", "wiener ", "delay(", "ran(", "\n#include ", "\no ", "(0)", "(t)", "\n%\n", "٣",
        ];
        var random = new Random(7);
        int models = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            var text = new StringBuilder(Sample);
            for (int edit = random.Next(1, 4); edit > 0; edit--)
            {
                int at = random.Next(text.Length - 20), length = random.Next(random.Next(2) == 0 ? 2 : 20);
                string other = text.ToString(random.Next(text.Length - 20), length);
                text.Remove(at, random.Next(2) * length).Insert(at, random.Next(3) switch { 0 => "", 1 => other, _ => pieces[random.Next(pieces.Length)] });
            }
            Model? model = null;
            if (Record.Exception(() => model = Model.Parse($"{text}")) is { } error)
            {
                Assert.True(error is InputException && error.Message.StartsWith("model, line ", StringComparison.Ordinal), $"{error}\n{text}");
            }
            else if (models++ % 10 == 0)
            {
                Assert.Equal(model!.Dimension, model.RatesAt(model.InitialState.Span).Count);
            }
        }
        Assert.InRange(models, 250, 2500);
    }
}
