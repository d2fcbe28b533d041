using System.Numerics;

namespace Pacemaker;

/// <summary>
/// Shooting, for a tissue in which one variable diffuses. A stable state then has one direction that decays as ζ grows, so one orbit
/// to each side of it is followed backwards. Between two speeds whose shots end differently lies one whose shot stays bounded.
/// </summary>
internal sealed class Shooter(MovingFrame frame, NamedValues ahead, Excitation excitation, double otherReach)
{
    private const double Launch = 1e-6;

    // A pair of shots starts this close, relatively. Any closer, and the error of integration could put both on one side.
    private const double Closest = 1e-7;
    private const double Parted = 1e-4;
    private const double Arrived = 1e-3;
    private const int MostSteps = 4000;
    private const int MostTurns = 200;
    private const int MostRestarts = 3000;
    private const double Stiff = 100;

    private readonly double[] origin = frame.Lift(ahead);

    /// <summary>No front of a single equation is faster than twice this.</summary>
    private double NaturalSpeed => Math.Sqrt(frame.Tissue.Diffusion[frame.Tissue.Lead] * excitation.Rate);

    public (double Low, double High) Speeds => (NaturalSpeed * (frame.CanStand ? 1e-7 : 1e-3), 8 * NaturalSpeed);

    /// <summary>The lowest speed that a scan has reached.</summary>
    public double Slowest { get; private set; }

    // Far beyond any wave, and finite, so that a shot that comes to rest ends.
    private double Horizon => -1e7 * NaturalSpeed / excitation.Rate;

    /// <summary>From the fastest down, each bounded orbit that a scan with this many speeds in a decade brackets.</summary>
    public IEnumerable<Sketch> Scan(int perDecade)
    {
        (double Speed, ShotOutcome? Outcome) last = (Speeds.High, Fire(Speeds.High));
        for (double speed = last.Speed; speed > Speeds.Low;)
        {
            Work.Report("Shooting for waves", Math.Log(speed / Speeds.High) / Math.Log(Speeds.Low / Speeds.High));
            speed = speed < 1e-3 * NaturalSpeed ? Speeds.Low : speed / Math.Pow(10, 1.0 / perDecade);
            // Slower shots would only be stiffer.
            if (Fire(speed) is not { } outcome)
            {
                break;
            }
            Slowest = speed;
            if (outcome != last.Outcome)
            {
                (double slow, double fast) = Bisect(speed, last.Speed, trial => Fire(trial) == outcome, Closest * last.Speed);
                yield return Track(slow, fast, outcome);
            }
            last = (speed, outcome);
        }
        // A single equation at speed 0 conserves energy, so its shot needs no aiming.
        if (frame.CanStand && Track(0, 0, null) is { Behind: not null } standing)
        {
            yield return standing;
        }
    }

    public Shot Record(double speed)
    {
        if (!(speed >= 0 && double.IsFinite(speed)))
        {
            throw new InputException($"The speed of a shot must be finite and not negative, but is {speed.Show()}.");
        }
        List<double> positions = [0];
        List<double[]> states = [Start(speed)];
        ShotOutcome outcome = Follow(frame.At(speed), states[0], watch: stepper => Keep(stepper, 0, positions, states), mostSteps: 100 * MostSteps)
            ?? throw new ComputationException($"At the speed {speed.Show()} the wave equations are too stiff for a shot to finish.");
        return new Shot(frame.At(speed), speed, outcome, frame.Tissue.Variable, [.. positions], [.. states]);
    }

    private static (double Holds, double Fails) Bisect(double holds, double fails, Func<double, bool> test, double gap)
    {
        while (Math.Abs(fails - holds) > gap)
        {
            double middle = (holds + fails) / 2;
            (holds, fails) = test(middle) ? (middle, fails) : (holds, middle);
        }
        return (holds, fails);
    }

    private static void Keep(Stepper stepper, double offset, List<double> positions, List<double[]> states)
    {
        positions.Add(offset + stepper.Time);
        states.Add([.. stepper.State]);
    }

    private double Height(double[] state) => excitation.Side * (state[frame.Lead] - origin[frame.Lead]);

    // A second spike counts as a miss. Otherwise the bisection could as well close in on a wave of many pulses.
    private ShotOutcome? Escape(double[] state, ref History history)
    {
        double height = Height(state);
        bool firesAgain = history.HasReturned && height > 0.5 * history.Peak;
        history = new History(Math.Max(history.Peak, height), history.HasReturned || height < 0.1 * history.Peak);
        return firesAgain || height > 2 * excitation.Reach ? ShotOutcome.Overshoots : height < -Math.Max(excitation.Reach, otherReach) ? ShotOutcome.FallsBack : null;
    }

    /// <summary>At a low speed, the variables that do not diffuse settle far faster than the shot moves.</summary>
    private SimulationOptions Accuracy(Model model)
    {
        Complex[] rates = model.Eigenvalues(origin);
        return new SimulationOptions { Tolerance = 1e-9, Method = rates[0].Real > -Stiff * rates[^1].Real ? IntegrationMethod.Rosenbrock : IntegrationMethod.Automatic };
    }

    private ShotOutcome? Fire(double speed) => Follow(frame.At(speed), Start(speed));

    /// <summary>A point just off the state ahead, along its decaying eigenvector.</summary>
    private double[] Start(double speed)
    {
        double[] jacobian = frame.At(speed).Jacobian(origin), direction = Eigen.RealVector(jacobian, Eigen.Values(jacobian)[^1].Real);
        return [.. origin.Select((value, i) => value + excitation.Side * Launch * excitation.Reach * direction[i] / direction[frame.Lead])];
    }

    /// <summary>How a shot ends. Null if the steps run out before it escapes, rests or rings.</summary>
    private ShotOutcome? Follow(Model model, double[] start, History history = default, Action<Stepper>? watch = null, int mostSteps = MostSteps)
    {
        Work.ThrowIfCancelled();
        var flow = new Flow(model, start, Accuracy(model));
        int turns = 0;
        for (int step = 0; step < mostSteps && flow.Time > Horizon && turns < MostTurns; step++)
        {
            double slope = flow.State[frame.Lead + 1];
            if (!flow.Step(Horizon))
            {
                return excitation.Side * flow.Stepper.Slope[frame.Lead] < 0 ? ShotOutcome.Overshoots : ShotOutcome.FallsBack;
            }
            turns += slope * flow.State[frame.Lead + 1] < 0 ? 1 : 0;
            watch?.Invoke(flow.Stepper);
            if (Escape(flow.State, ref history) is { } outcome)
            {
                return outcome;
            }
        }
        return turns >= 4 || flow.Time <= Horizon ? ShotOutcome.IsTrapped : null;
    }

    /// <summary>
    /// Follows the bounded orbit between two shots. Rounding parts them long before the wave ends, so whenever they part
    /// the gap between them is bisected again, and the new pair carries on.
    /// </summary>
    private Sketch Track(double slow, double fast, ShotOutcome? outcomeOfSlow)
    {
        Model model = frame.At(slow);
        (NamedValues State, double[] Point)[] targets = [.. frame.Tissue.Equilibria.Select(state => (state, frame.Lift(state))).Where(target => CanStartAWave(model, target.Item2))];
        List<double> positions = [0];
        List<double[]> states = [Start(slow)];
        SimulationOptions accuracy = Accuracy(model);
        double[] extent = new double[origin.Length];
        Flow one = new(model, states[0], accuracy), other = new(frame.At(fast), Start(fast), accuracy);
        NamedValues? behind = null;
        double offset = 0;
        History history = default;
        for (int turns = 0, restarts = 0; behind is null && turns < MostTurns && restarts < MostRestarts && one.Time > Horizon && Escape(one.State, ref history) is null && one.Step(Horizon);)
        {
            while (other.Time > one.Time && other.Step(one.Time))
            {
            }
            turns += one.State[frame.Lead + 1] * states[^1][frame.Lead + 1] < 0 ? 1 : 0;
            Keep(one.Stepper, offset, positions, states);
            double[] here = states[^1], there = other.State;
            for (int i = 0; i < extent.Length; i++)
            {
                extent[i] = Math.Max(extent[i], Math.Abs(here[i] - origin[i]));
            }
            behind = Array.Find(targets, target => target.Point.Select((value, i) => Math.Abs(here[i] - value) <= Arrived * extent[i] + 1e-9 * Math.Abs(value)).All(near => near)).State;
            if (outcomeOfSlow is not null && Math.Abs(here[frame.Lead] - there[frame.Lead]) > Parted * Math.Max(extent[frame.Lead], 0.1 * excitation.Reach))
            {
                double[] Between(double s) => [.. here.Zip(there, (a, b) => a + s * (b - a))];
                (double near, double far) = Bisect(-1, 2, s => Follow(model, Between(s), history) == outcomeOfSlow, Closest / Parted);
                (one, other, offset, restarts) = (new Flow(model, Between(near), accuracy), new Flow(model, Between(far), accuracy), positions[^1], restarts + 1);
            }
        }
        positions.Reverse();
        states.Reverse();
        return new Sketch((slow + fast) / 2, ahead, behind, [.. positions], [.. states.Select(state => frame.Drop(state).ToArray())]);
    }

    /// <summary>A wave with a speed of its own leaves a state that has one decaying direction. With none, a range of speeds would do; with more, no speed would.</summary>
    private static bool CanStartAWave(Model model, double[] state)
    {
        Complex[] rates = model.Eigenvalues(state);
        return rates[^1].Real < 0 && rates[^2].Real > 0;
    }

    /// <summary>How high a shot has been, and whether it has since come back near rest.</summary>
    private readonly record struct History(double Peak, bool HasReturned);
}
