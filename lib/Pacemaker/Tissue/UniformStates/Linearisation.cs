using System.Numerics;

namespace Pacemaker.Tissues;

/// <summary>Jacobians in a model's own units, stored row by row.</summary>
internal static class Linearisation
{
    public static double[] Jacobian(this Model model, ReadOnlySpan<double> state)
    {
        double[] jacobian = RateAnalysis.JacobianAt(model, state);
        return Array.TrueForAll(jacobian, double.IsFinite)
            ? jacobian
            : throw new ComputationException(
                $"The Jacobian of {model.Name} is not finite at {new NamedValues(model.Variables, state.ToArray())}.");
    }

    /// <summary>By falling real part.</summary>
    public static Complex[] Eigenvalues(this Model model, ReadOnlySpan<double> state) => Eigen.Values(model.Jacobian(state));

    public static string Show(this Complex value, int digits = 4) => value.Imaginary == 0
        ? value.Real.Show(digits)
        : $"{value.Real.Show(digits)} {(value.Imaginary < 0 ? '-' : '+')} {Math.Abs(value.Imaginary).Show(digits)}i";
}
