namespace Pacemaker.Tests;

public class FloquetTests
{
    // The unit circle has the period 2 pi. Across it, the radius decays at the rate 2 and z grows at the mean rate g. A buffer b binds c
    // within microseconds, and their total leaks at the rate k/2. Each variable is coupled to the next, so the monodromy matrix is full.
    private static readonly Model Buffered = Model.Parse("""
        par g=-0.1, k=0.1
        x'=x*(1-x^2-y^2)-y+0.1*z
        y'=y*(1-x^2-y^2)+x
        z'=(g+x)*z+0.1*c
        c'=1e6*(b-c)-k*c
        b'=1e6*(c-b)
        """);

    [Theory]
    [InlineData(-0.1, 0.1), InlineData(3, 0.1), InlineData(3, 1e-5), InlineData(8, 0.1), InlineData(1e-5, 0.1)]
    public void A_stiff_cycles_leading_multipliers_are_good_against_their_distance_from_the_unit_circle(double g, double k)
    {
        var field = new ScaledField(Buffered.With(("g", g), ("k", k)), [1, 1, 1, 1, 1], ScaledField.Unused);
        static void Circle(double time, Span<double> state) => (state[1], state[0]) = double.SinCosPi(2 * time);
        CurvePoint cycle = CycleSystem.Near(field, TimeMesh.Uniform(5, 32), Circle, Math.Tau, 0)!;
        double[] exact = [.. new[] { g * Math.Tau, -k / 2 * Math.Tau }.OrderDescending()];
        Assert.All(exact.Zip(cycle.Spectrum), pair => Assert.Equal(pair.First, pair.Second.Real, 1e-2 * Math.Abs(pair.First)));
    }
}
