namespace Pacemaker.Tests;

public class TransformationTests
{
    private static readonly Model Reduced = SmoothMuscle.Full.Hold("v3", SmoothMuscle.Full.Evaluate("v6+v5/2"));

    private static readonly Model Scaled = Reduced
        .Rescale("C/gK", new Scale("vCa", "v", "v1", "v2", "v3", "v4", "vL", "vK"), new Scale("gK", "gL", "gK", "gCa"), new Scale("gK/C", "phin"))
        .Rename("v", "V").Rename("n", "N").Rename("phin", "psi");

    private static void AssertSameModel(Model expected, Model actual, double voltageUnit)
    {
        Assert.Equal(expected.Variables, actual.Variables);
        Assert.Equal(expected.Parameters.Names.Order(), actual.Parameters.Names.Order());
        Assert.All(expected.Parameters, pair => Assert.Equal(1, actual[pair.Key] / pair.Value, 1e-14));
        var random = new Random(3);
        foreach (string parameter in expected.Parameters.Names)
        {
            double value = expected[parameter] * (0.5 + random.NextDouble());
            double[] state = [voltageUnit * (random.NextDouble() - 1), random.NextDouble()];
            NamedValues rates = actual.With(parameter, value).RatesAt(state);
            Assert.All(expected.With(parameter, value).RatesAt(state), rate => Assert.Equal(1, rates[rate.Key] / rate.Value, 1e-11));
        }
    }

    [Fact]
    public void Holding_v3_drops_calcium_and_gives_the_reduced_cell() => AssertSameModel(SmoothMuscle.Reduced, Reduced, 80);

    [Fact]
    public void Rescaling_gives_the_dimensionless_cell() => AssertSameModel(SmoothMuscle.Dimensionless, Scaled, 1);

    [Theory]
    [InlineData("v1", -0.2813), InlineData("v2", 0.3125), InlineData("v4", 0.1812), InlineData("psi", 0.1665), InlineData("vL", -0.875)]
    [InlineData("vK", -1.125), InlineData("gL", 0.25), InlineData("gK", 1), InlineData("gCa", 0.4997)]
    public void Table_2_follows_from_Table_1(string name, double printed) => Assert.Equal(printed, Scaled[name], 0.50001e-4);

    [Fact]
    public void Table_2_misrounds_v3() => Assert.Equal(-0.1375, Scaled["v3"], 1e-15);

    [Fact]
    public void Holding_keeps_an_equation_that_was_never_coupled()
    {
        Model held = Model.Parse("par a=1, b=2\nx'=-x+y\ny'=a*x\nz'=b*x").Hold("y", 3);
        Assert.Equal(["x", "z"], held.Variables);
        Assert.Equal(["b", "y"], held.Parameters.Names);
        Assert.Equal([2, 2], held.RatesAt(1, 0).ToArray());
    }

    [Fact]
    public void Held_time_is_a_parameter() => Assert.Equal(6, Model.Parse("x'=t*x").Hold("t", 3).RatesAt(2)[0]);

    [Fact]
    public void A_misspelt_parameter_names_the_nearest_match() =>
        Assert.Contains("Did you mean 'psi'?", Assert.Throws<InputException>(() => SmoothMuscle.Dimensionless.With("pis", 1)).Message);

    [Fact]
    public void A_variable_cannot_take_the_name_of_an_output_that_shows_something_else()
    {
        Model model = Model.Parse("x'=1\ny'=2\naux w=10*x");
        Assert.Contains("in use", Assert.Throws<InputException>(() => model.Rename("y", "w")).Message);
        Assert.Equal(2, Model.Parse("y'=2\naux w=y").Rename("y", "w").Simulate(1)["w"][^1], 1e-12);
    }
}
