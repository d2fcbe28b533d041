namespace Pacemaker.Tissues;

/// <summary>The ways to take a step in a tissue.</summary>
internal enum TissueMethod
{
    /// <summary>Explicit and of order 4: the cheapest while accuracy sets the step.</summary>
    Merson,

    /// <summary>Explicit and of order 2, with as many stages as stability needs: for stiff reactions, and for fine sheets.</summary>
    Chebyshev,

    /// <summary>Implicit in diffusion and of order 4: for fine cables.</summary>
    Imex,
}

/// <summary>
/// Chooses the method and the length of each step, by the work per unit of time. A rival method is tried now and then, with the
/// shortest step at which it would clearly cost less. It takes over if that step is accurate, and otherwise waits twice as long.
/// It is a value, so a copy of it carries on exactly as it would.
/// </summary>
/// <param name="allowsImex">Whether the tissue is a cable.</param>
internal struct StepControl(bool allowsImex)
{
    // A rival must save a fifth of the work, so that two methods of like cost do not take turns.
    private const double Saving = 0.8;

    // The Chebyshev method leaves larger errors at one tolerance, so it is taken only where it saves this factor as well.
    private const double LowOrderPenalty = 1.5;

    // The Jacobian changes slowly, and a step that fails has it bounded again at once.
    private const int StepsPerRadius = 25;

    // A rival that keeps losing is still tried once in this many steps.
    private const int LongestWait = 128;

    // The usual guards of an error controller: aim below the tolerance, and change the step by bounded factors.
    private const double Safety = 0.9, LeastFactor = 0.1, GreatestFactor = 5;

    // With nothing yet known, the first step is at most this part of the way.
    private const double FirstFraction = 1e-3;

    private TissueMethod method;
    private (double Reaction, double Whole) radii;
    private int stepsUntilRadii;
    private Backoff chebyshev, imex;

    /// <summary>The step that accuracy allows the present method.</summary>
    public double Step { get; private set; }

    public readonly double Radius => radii.Whole;

    public readonly bool NeedsRadii => stepsUntilRadii <= 0;

    public void SetRadii((double Reaction, double Whole) latest) => (radii, stepsUntilRadii) = (latest, StepsPerRadius);

    /// <summary>The method and the step to try next, no longer than <paramref name="span"/>.</summary>
    public (TissueMethod Method, double Step) Plan(double span, double longest)
    {
        stepsUntilRadii--;
        Step = Math.Min(longest, Step > 0 ? Step : Math.Min(FirstFraction * span, 1 / Radius));
        double wanted = Math.Min(Step, Longest(method));
        // Merson's method is at least as accurate as the others, so it needs no trial.
        double mersonRate = WorkRate(TissueMethod.Merson, Math.Min(wanted, Longest(TissueMethod.Merson)));
        if (method != TissueMethod.Merson && mersonRate < WorkRate(method, wanted))
        {
            method = TissueMethod.Merson;
            wanted = Math.Min(wanted, Longest(method));
        }
        double goal = Saving * WorkRate(method, wanted);
        double room = Math.Min(span, longest);
        if (allowsImex && Trial(TissueMethod.Imex, ref imex, goal, room) is { } implicitStep)
        {
            return (TissueMethod.Imex, implicitStep);
        }
        if (Trial(TissueMethod.Chebyshev, ref chebyshev, goal, room) is { } stabilisedStep)
        {
            return (TissueMethod.Chebyshev, stabilisedStep);
        }
        // Equal steps up to the limit leave no sliver at the end.
        return (method, span / Math.Ceiling(span / wanted));
    }

    /// <summary>Learns from a step whose error was this multiple of the tolerance.</summary>
    public void Update(TissueMethod tried, double h, double error)
    {
        double exponent = tried == TissueMethod.Chebyshev ? -1 / 3.0 : -1 / 4.0;
        double proposed = h * Math.Clamp(Safety * Math.Pow(error, exponent), LeastFactor, GreatestFactor);
        if (tried != method)
        {
            ref Backoff backoff = ref tried == TissueMethod.Imex ? ref imex : ref chebyshev;
            bool wins = proposed >= h;
            backoff.Wait = wins ? backoff.Wait / 2 : Math.Min(2 * backoff.Wait + 1, LongestWait);
            backoff.Waited = 0;
            if (wins)
            {
                (method, Step) = (tried, proposed);
            }
            return;
        }
        // A step that a limit cut short says little about longer ones.
        double wanted = Math.Min(Step, Longest(method));
        Step = error <= 1 && h < wanted / 2 ? Math.Max(proposed, wanted) : proposed;
        stepsUntilRadii = error <= 1 ? stepsUntilRadii : 0;
    }

    /// <summary>The longest step that is stable.</summary>
    public readonly double Longest(TissueMethod of) => of switch
    {
        TissueMethod.Merson => Stage.MersonReach / Radius,
        TissueMethod.Chebyshev => Stage.ChebyshevReach / Radius,
        _ => ImexMethod.Reach / radii.Reaction,
    };

    private readonly double WorkRate(TissueMethod of, double h) => of switch
    {
        TissueMethod.Merson => Stage.Merson.Length / h,
        TissueMethod.Chebyshev => LowOrderPenalty * Stage.ChebyshevCost(h * Radius) / h,
        _ => ImexMethod.Cost / h,
    };

    /// <summary>The step with which a rival would meet a goal for the work, if it is due for a trial and that step is open to it.</summary>
    private readonly double? Trial(TissueMethod rival, ref Backoff backoff, double goal, double room)
    {
        bool isUnhindered = method == TissueMethod.Merson && Step < Longest(method);
        if (rival == method || isUnhindered || backoff.Waited++ < backoff.Wait)
        {
            return null;
        }
        // The work per step grows at most like the root of the step, so each round halves the error of log h or better.
        const int Rounds = 8;
        double h = Math.Min(Step, Longest(method));
        for (int round = 0; round < Rounds; round++)
        {
            h *= WorkRate(rival, h) / goal;
        }
        return h < Math.Min(room, Longest(rival)) ? h : null;
    }

    private record struct Backoff(int Wait, int Waited);
}
