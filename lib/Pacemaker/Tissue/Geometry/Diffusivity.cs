namespace Pacemaker.Tissues;

/// <summary>One variable's diffusion coefficients along X and along Y: two numbers, or two functions of the place.</summary>
internal sealed record Diffusivity(
    double AlongX, double AlongY, Func<double, double, double>? AlongXAt = null, Func<double, double, double>? AlongYAt = null)
{
    public bool Varies => AlongXAt is not null;

    public static double Checked(double coefficient, string variable, string where = "") => coefficient >= 0 && double.IsFinite(coefficient)
        ? coefficient
        : throw new InputException(
            $"The diffusion coefficient D of '{variable}' must be finite and not negative, but is {coefficient.Show()}{where}.");
}
