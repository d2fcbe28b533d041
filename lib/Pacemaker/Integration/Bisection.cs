namespace Pacemaker.Integration;

internal static class Bisection
{
    /// <summary>
    /// Narrows the stretch in which something that holds at its start stops holding, to a precision or else to neighbouring numbers.
    /// </summary>
    public static (double Before, double After) Edge(Func<double, bool> holds, double before, double after, double precision = 0)
    {
        for (double middle = (before + after) / 2; middle > before && middle < after && after - before > precision;)
        {
            (before, after) = holds(middle) ? (middle, after) : (before, middle);
            middle = (before + after) / 2;
        }
        return (before, after);
    }
}
