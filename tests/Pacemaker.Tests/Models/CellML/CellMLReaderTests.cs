using System.Text;
using System.Text.RegularExpressions;
using static Pacemaker.Tests.CellMLText;

namespace Pacemaker.Tests;

public class CellMLReaderTests
{
    private static readonly string Decay = Component("cell", "time x=1 k=2", "(eq (rate x) (minus (times k x)))");

    private static readonly Lazy<OneParameterDiagram> OdeDiagram = new(() => SmoothMuscle.Full.Diagram(Vary("v1", -40, -10)));

    /// <summary>The paper's cell in four files, with channels that work in volts, milliseconds and micromoles per litre.</summary>
    private static Model SplitCell => Load(
        ("cell.cellml", Document(
            "<import xlink:href='units.cellml'><units name='mV' units_ref='millivolt'/><units name='nM' units_ref='nanomolar'/></import>",
            Import("channels/potassium.cellml", "channel", "potassium"),
            Import("channels/calcium.cellml", "channel", "calcium"),
            Component("membrane", "time:second v:mV=0 Ca:nM=0 IK:ampere ICa:ampere C=1.9635e-14 gL=7.854e-14 vL=-70 v1:mV=-22.5 rho",
                "(eq (rate v) (divide (minus (plus (times gL (minus v vL)) IK ICa)) C))",
                "(eq (divide (power (plus 1e3 Ca) 2) (plus (power (plus 1e3 Ca) 2) 1e8)) rho)",
                "(eq (rate Ca) (times rho (minus (times -7.9976e15 ICa) (times 135.67537 Ca))))"),
            Connection("membrane", "potassium", "time v Ca IK"),
            Connection("calcium", "membrane", "v v1 ICa"))),
        ("units.cellml", Document(
            Units("millivolt", "-3", "volt"),
            "<units name='nanomolar'><unit units='mole' multiplier='1e-6'/><unit units='metre' exponent='-3'/></units>")),
        ("channels/calcium.cellml", Document(
            Units("pA", "pico", "ampere"),
            Component("channel", "v:volt v1:volt ICa:pA",
                "(eq ICa (times 157 0.5 (plus 1 (tanh (divide (minus v v1) 0.025))) (minus v 0.08)))"))),
        ("channels/potassium.cellml", Document(
            "<import xlink:href='../units.cellml'><units name='mV' units_ref='millivolt'/></import>",
            Units("ms", "milli", "second"),
            "<units name='uM'><unit prefix='micro' units='mole'/><unit units='liter' exponent='-1'/></units>",
            Component("channel", "time:ms v:mV Ca:uM IK:ampere n", "(eq IK (times 3.1416e-13 n (plus v 90)))"),
            Component("gate", "time:ms v:volt Ca:uM n=0 u",
                "(eq u (divide (plus v 0.015 (times 0.004 (tanh (divide (minus Ca 0.4) 0.15)))) 0.0145))",
                "(eq (rate n) (times 0.002664 (cosh (divide u 2)) (minus (divide (plus 1 (tanh u)) 2) n)))"),
            Component("clamp", "v:mV=-40"),
            "<group><relationship_ref relationship='encapsulation'/>"
                + "<component_ref component='channel'><component_ref component='gate'/></component_ref></group>",
            Connection("channel", "gate", "time v Ca n"),
            Connection("clamp", "channel", "v"))));

    [Theory]
    [InlineData(false), InlineData(true)]
    public void The_papers_cell_has_the_diagram_of_its_ode_file(bool isSplit)
    {
        Model cell = isSplit ? SplitCell : Model.Load(PaperCell);
        OneParameterDiagram diagram = cell.Diagram(Vary("v1", -40, -10));
        Assert.Empty(cell.Warnings);
        Assert.InRange(diagram.Points.Count, 3, 10);
        Assert.Equal(Examples.Kinds(OdeDiagram.Value.Points), Examples.Kinds(diagram.Points));
        Assert.Equal(OdeDiagram.Value.Points, diagram.Points, (ode, ours) => Math.Abs(ode["v1"] - ours["v1"]) < 1e-6);
        Assert.Equal(SmoothMuscle.Full.Simulate(5).FinalState["Ca"], cell.Simulate(5).FinalState["Ca"], 1e-4);
    }

    [Fact]
    public void Units_label_the_axes()
    {
        string[] names = ["t", "v", "Ca", "n", "alpha", "kCa", "gK"];
        Assert.Equal(["time (s)", "v (mV)", "Ca (nM)", "n", "alpha (nM/C)", "kCa (1/s)", "gK (A/mV)"], names.Select(Model.Load(PaperCell).Label));
    }

    [Fact]
    public void Names_that_are_shared_take_their_components_and_are_suggested()
    {
        Model model = Model.Parse(Document(Decay, Component("other", "x=3 T=4 g=5 G=6 only=7")));
        Assert.Equal("k = 2, other.x = 3, other.T = 4, other.g.1 = 5, other.G.2 = 6, only = 7", model.Parameters.ToString());
        Assert.Equal(("cell.x", "x"), (model.Variables.Single(), model.Label("cell.x")));
        string Suggestion(string name) => Assert.Throws<InputException>(() => model.With(name, 1)).Message.Split("Did you mean ")[1];
        Assert.Equal("'other.g.1' or 'other.G.2'?", Suggestion("G"));
        Assert.Equal("'other.x' or 'cell.x'?", Suggestion("x"));
        Assert.Equal("'only'?", Suggestion("other.only"));
    }

    [Fact]
    public void A_derivative_may_be_used_in_other_units_and_a_potential_comes_first()
    {
        Model model = Model.Parse(Document(
            Units("ms", "milli", "second"), Units("mV", "milli", "volt"),
            Component("clock", "time:second"),
            Component("charge", "time:ms q=0 v:mV", "(eq (rate q) (times 3 (rate v)))"),
            Component("membrane", "time:second v:volt=rest rest:volt=1", "(eq (rate v) (minus v))"),
            Connection("clock", "charge", "time"), Connection("charge", "membrane", "time v")));
        Assert.Equal(["v", "q"], model.Variables);
        Assert.Equal(3000 * (Math.Exp(-1) - 1), model.Simulate(1).FinalState["q"], 1e-5);
    }

    [Fact]
    public void A_component_imported_twice_is_two_components()
    {
        Model pair = Load(
            ("pair.cellml", Document(Import("one.cellml", "cell", "a"), Import("one.cellml", "cell", "b"), Connection("a", "b", "time"))),
            ("one.cellml", Document(Decay)));
        Assert.Equal([-2, -15], pair.With("b.k", 5).RatesAt(1, 3).ToArray());
    }

    [Fact]
    public void Encodings_line_ends_and_prefixes_change_nothing()
    {
        string text = File.ReadAllText(PaperCell).ReplaceLineEndings("\n");
        string prefixed = Regex.Replace(text, "<(/?)(model|units?|component|variable|connection|map_variables)\\b", "<$1cellml:$2");
        prefixed = Regex.Replace(prefixed, "<(/?)(\\w+[ />])", "<$1m:$2").Replace("math xmlns=", "math xmlns:m=");
        byte[] Marked(Encoding encoding) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
        byte[][] files =
        [
            Marked(Encoding.UTF8), Marked(Encoding.Unicode), Marked(Encoding.BigEndianUnicode), Encoding.Unicode.GetBytes(text),
            .. new[] { text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), prefixed }.Select(Encoding.UTF8.GetBytes),
        ];
        Model original = Model.Load(PaperCell);
        Assert.All(files, bytes =>
        {
            Model model = InFolder(folder =>
            {
                File.WriteAllBytes(Path.Combine(folder, "cell.xml"), bytes);
                return Model.Load(Path.Combine(folder, "cell.xml"));
            });
            Assert.Equal(original.Parameters, model.Parameters);
            Assert.Equal(original.Equations.Rates, model.Equations.Rates);
        });
    }

    [Theory]
    [InlineData("y", "(eq (rate x) y)", "line 3, component c: 'y' has no value")]
    [InlineData("y", "(eq (rate y) x)", "line 2, component c: 'y' has no initial value")]
    [InlineData("y=1", "(eq (rate x) yy)", "line 3, component c: There is no variable named 'yy'. Did you mean 'y'?")]
    [InlineData("y=1", "(eq (times y (rate x)) 1)", "line 3, component c: Implicit equations")]
    [InlineData("y z", "(eq (rate x) y)(eq y z)(eq z (exp y))",
        "line 2, component c: Equations that must be solved together are not supported: y uses z uses y.")]
    [InlineData("y", "(eq (rate x) 1)(eq (rate x) 2)", "line 3, component c: 'x' already has an equation")]
    [InlineData("y=0 s", "(eq (rate x) 1)(eq (diff (bvar s) y) 1)", "line 3, component c: Derivatives need one free variable")]
    [InlineData("y", "(eq (diff (bvar time (degree 2)) x) 1)", "line 3, component c: Only the first derivative")]
    [InlineData("y", "(eq (rate x) (factorial x))", "line 3, component c: The MathML <factorial>")]
    [InlineData("y", "(eq (rate x) 1,5)", "line 3, component c: '1,5' is not a finite number")]
    [InlineData("y", "(eq y x)", "line 1: The model has no differential equation")]
    public void What_cannot_be_read_is_refused_by_place_and_cause(string variables, string equations, string message) =>
        Assert.StartsWith($"draft, {message}", Refusal(Document(Component("c", $"time x=1 {variables}", equations))));

    [Fact]
    public void A_long_chain_of_quantities_is_put_in_order()
    {
        const int Length = 3000;
        string variables = string.Join(' ', Enumerable.Range(0, Length + 1).Select(k => $"q{k}"));
        IEnumerable<string> links = Enumerable.Range(0, Length).Select(k => $"(eq q{k} (plus q{k + 1} x))");
        string text = Document(Component("c", $"time x=2 {variables}", ["(eq (rate x) q0)", .. links, $"(eq q{Length} x)"]));
        Assert.Equal(2 * (Length + 1), Model.Parse(text).Evaluate("q0"));
    }

    [Fact]
    public void Units_of_different_kinds_are_not_connected() =>
        Assert.Contains("do not convert", Refusal(Document(Decay.Replace(" initial_value='2'", ""), Component("c", "k:volt=1"), Connection("c", "cell", "k"))));

    [Fact]
    public void What_is_passed_over_is_named()
    {
        string misspelt = Component("other", "time y=1", "(eq (rate y) 1)").Replace("1998", "2998");
        Model model = Model.Parse(Document(Decay, misspelt, Component("third", "z=1", "(eq z 2)")));
        Assert.Equal((1, 2), (model["y"], model["z"]));
        Assert.Collection(model.Warnings, first => Assert.Contains("namespace", first), second => Assert.Contains("initial_value", second));
    }

    [Theory]
    [InlineData("../outside.cellml"), InlineData("parts/%2E%2E/../outside.cellml"), InlineData("..\\outside.cellml")]
    [InlineData("/outside.cellml"), InlineData("file:outside.cellml")]
    public void An_import_cannot_leave_the_models_folder(string href)
    {
        var refusal = Assert.Throws<InputException>(() =>
            Load(("inner/top.cellml", Document(Import(href, "cell"))), ("outside.cellml", Document(Decay))));
        Assert.Matches("^top.cellml, line 2: .* is outside the model's folder", refusal.Message);
    }

    [SkippableFact]
    public void An_import_follows_no_link()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        Assert.Contains("is a link", Assert.Throws<InputException>(() => InFolder(folder =>
        {
            string inner = Directory.CreateDirectory(Path.Combine(folder, "inner")).FullName;
            File.WriteAllText(Path.Combine(folder, "outside.cellml"), Document(Decay));
            File.WriteAllText(Path.Combine(inner, "top.cellml"), Document(Import("up/outside.cellml", "cell")));
            Directory.CreateSymbolicLink(Path.Combine(inner, "up"), folder);
            return Model.Load(Path.Combine(inner, "top.cellml"));
        })).Message);
    }

    [Fact]
    public void No_entity_is_expanded() =>
        Assert.Contains("entity 'k'", Refusal("<!DOCTYPE model [<!ENTITY k '2'>]>" + Document(Decay.Replace("'2'", "'&k;'"))));

    [Fact]
    public void Whatever_would_grow_without_end_meets_a_limit()
    {
        static string Nested(string open, int depth) =>
            Document(Component("c", "time x=1", $"(eq (rate x) {string.Concat(Enumerable.Repeat(open, depth))} x{new string(')', depth)})"));
        Assert.Contains("nested deeper than the limit", Refusal(Nested("(exp ", 100_000)));
        Assert.Contains("limit on their length", Refusal(Nested("(arcsinh ", 60)));
        Assert.Contains("limit", Refusal(Document(Decay, new string(' ', 4_000_000))));
        Assert.Contains("in terms of itself", Refusal(Document(Units("u", "0", "u"), Decay, Component("c", "y:u=1"))));
        Assert.Contains("import itself", Assert.Throws<InputException>(() => Load(("a.cellml", Document(Import("a.cellml", "c"))))).Message);
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_by_line()
    {
        const int Trials = 1500;
        string[] tokens = Regex.Split(File.ReadAllText(PaperCell), "(<[^<>\"]*>|\"[^\"]*\")");
        string[] oddities = ["", "\"\"", "\"1e999\"", "\"t\"", "\"7\"", "\"a&#10;done\"", "<sep/>", "<piecewise/>", "<apply/>", "<diff/>", "<rem/>"];
        var random = new Random(22);
        int read = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            string[] damaged = [.. tokens];
            for (int slips = random.Next(1, 4); slips > 0; slips--)
            {
                int at = random.Next(tokens.Length);
                // Most slips put like for like, so that the XML stays well-formed and the damage reaches further in.
                static (bool, bool) Kind(string token) => (token.StartsWith('"'), token.EndsWith("/>", StringComparison.Ordinal));
                string[] choices = Array.FindAll(random.Next(3) == 0 ? oddities : tokens, other => Kind(other) == Kind(tokens[at]));
                damaged[at] = random.GetItems(choices, 1)[0];
            }
            Exception? error = Record.Exception(() => Model.Parse(string.Concat(damaged), "fuzz"));
            read += error is null ? 1 : 0;
            Assert.True(error is null || (error is InputException && Regex.IsMatch(error.Message, @"^fuzz.*, line \d")), $"{trial}: {error}");
        }
        Assert.InRange(read, Trials / 20, Trials - Trials / 20);
    }

    private static string Refusal(string text) => Assert.Throws<InputException>(() => Model.Parse(text, "draft")).Message;
}
