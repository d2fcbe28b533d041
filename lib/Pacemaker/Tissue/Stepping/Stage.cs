namespace Pacemaker.Tissues;

/// <summary>
/// Stage j of a Runge-Kutta method that needs only four vectors. With every Y measured from the start of the step,
/// Y(j) = First · Y(1) + Older · Y(j-2) + Last · Y(j-1) + Rate · h · F(Y(j-1)).
/// </summary>
internal readonly record struct Stage(double First, double Older, double Last, double Rate)
{
    /// <summary>How far along the negative real axis <see cref="Merson"/> is safely stable.</summary>
    public const double MersonReach = 3.5;

    /// <summary>The most stages that <see cref="Chebyshev"/> writes. Rounding errors grow with their square.</summary>
    public const int MostStages = 1000;

    /// <summary>How far <see cref="Chebyshev"/> reaches with that many.</summary>
    public const double ChebyshevReach = 0.64 * MostStages * MostStages;

    // The stability interval of s damped stages is (s² - 1) / 1.54.
    private const double SquaredStagesPerReach = 1.54;

    // The authors' shift of the polynomial, which keeps it clear of the edge of stability.
    private const double Damping = 2 / 13.0;

    /// <summary>
    /// Merson's method of order 4 (Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.4).
    /// The last stage is the solution, and its distance from the one before is five times the error.
    /// </summary>
    public static Stage[] Merson { get; } =
        [new(0, 0, 0, 1 / 3.0), new(0, 0, 1 / 2.0, 1 / 6.0), new(3 / 8.0, 0, 0, 3 / 8.0),
            new(3, 0, -4, 2), new(-1 / 2.0, 4 / 3.0, 1 / 3.0, 1 / 6.0)];

    /// <summary>
    /// The Runge-Kutta-Chebyshev method of order 2 that is stable as far as -<paramref name="reach"/>, which takes about √reach stages
    /// (Sommeijer, Shampine and Verwer 1998, J Comput Appl Math 88).
    /// The last stage but one is the solution, and the last differs from it by the error.
    /// </summary>
    public static ReadOnlySpan<Stage> Chebyshev(double reach, Span<Stage> stages)
    {
        int s = 1 + (int)Math.Sqrt(1 + SquaredStagesPerReach * reach);
        double w0 = 1 + Damping / (s * s);
        // The Chebyshev polynomials at w0, with two derivatives.
        Span<(double T, double Slope, double Bend)> p = stackalloc (double, double, double)[s + 1];
        (p[0], p[1]) = ((1, 0, 0), (w0, 1, 0));
        for (int j = 2; j <= s; j++)
        {
            var (last, older) = (p[j - 1], p[j - 2]);
            p[j].T = 2 * w0 * last.T - older.T;
            p[j].Slope = 2 * (last.T + w0 * last.Slope) - older.Slope;
            p[j].Bend = 4 * last.Slope + 2 * w0 * last.Bend - older.Bend;
        }
        double w1 = p[s].Slope / p[s].Bend;
        double bLast = p[2].Bend / (p[2].Slope * p[2].Slope), bOlder = bLast;
        double firstRate = bLast * w1;
        stages[0] = new Stage(0, 0, 0, firstRate);
        for (int j = 2; j <= s; j++)
        {
            double b = p[j].Bend / (p[j].Slope * p[j].Slope);
            double rate = 2 * b * w1 / bLast;
            stages[j - 1] = new Stage((bLast * p[j - 1].T - 1) * rate / firstRate, -b / bOlder, 2 * b * w0 / bLast, rate);
            (bOlder, bLast) = (bLast, b);
        }
        // Their estimate of the error, 0.8 (Y(0) - Y(s)) + 0.4 h (F(0) + F(s)), added to the solution.
        stages[s] = new Stage(0.4 / firstRate, 0, 0.2, 0.4);
        return stages[..(s + 1)];
    }

    /// <summary>About how many evaluations a step of <see cref="Chebyshev"/> takes.</summary>
    public static double ChebyshevCost(double reach) => 1.5 + Math.Sqrt(1 + SquaredStagesPerReach * reach);
}
