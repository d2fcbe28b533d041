namespace Pacemaker.Tests;

/// <summary>Zeros of a function of one variable.</summary>
public class RootsTests
{
    [Fact]
    public void A_zero_is_found_in_few_evaluations_however_the_function_swells_around_it()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            (double zero, double swelling, double size) = (random.NextDouble(), 60 * random.NextDouble() - 30, Math.Pow(10, random.Next(-20, 20)));
            int evaluations = 0;
            double Function(double x)
            {
                evaluations++;
                return size * (x - zero) * Math.Exp(swelling * x);
            }
            Assert.Equal(zero, Roots.Between(Function, 0, Function(0), 1, Function(1), 1e-10), 2e-10);
            Assert.InRange(evaluations, 3, 25);
        }
    }

    [Fact]
    public void A_pole_a_jump_and_a_flat_zero_are_closed_in_on()
    {
        foreach (Func<double, double> function in new Func<double, double>[] { x => 1 / (x - 0.3), x => x < 0.3 ? -1 : 1e9, x => Math.Pow(x - 0.3, 3), x => Math.Sinh(200 * (x - 0.3)) })
        {
            Assert.Equal(0.3, Roots.Between(function, 0, function(0), 1, function(1), 1e-10), 1e-9);
        }
    }
}
