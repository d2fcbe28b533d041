namespace Pacemaker.Common;

/// <summary>Checks of a user's numbers. Each gives the number back, and <c>what</c> starts the message that refuses it.</summary>
internal static class Require
{
    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw new InputException($"{what} must be a finite number, not {value.Show()}.");

    public static double Positive(double value, string what) =>
        value > 0 && double.IsFinite(value) ? value : throw new InputException($"{what} must be a positive number, not {value.Show()}.");
}
