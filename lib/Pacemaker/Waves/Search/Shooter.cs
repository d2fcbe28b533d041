using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>
/// Shooting, for a tissue in which one variable diffuses. A stable state then has one direction that decays as ζ grows, so one orbit
/// to each side of it is followed backwards. Between two speeds whose shots end differently lies one whose shot stays bounded.
/// </summary>
internal sealed class Shooter(MovingFrame frame, NamedValues ahead, Excitation excitation, double otherReach)
{
    // How far from the state ahead a shot starts, as a fraction of the reach of the excitation.
    private const double StartOffset = 1e-6;

    // A pair of shots starts this close, relatively. Any closer, and the error of integration could put both on one side.
    private const double Closest = 1e-7;

    // As fractions of the wave's extent: the gap at which a pair has parted, the distance at which it has reached the state behind,
    // and the height below which it may be in its tail.
    private const double Parted = 1e-4, Arrived = 1e-3, Nearing = 0.3;

    // At its start a wave's extent counts as this part of the excitation's reach. A variable that it does not move arrives to within
    // rounding.
    private const double LeastExtent = 0.1, Rounding = 1e-9;

    // The steps of a shot in a scan, and of one that the user asks for.
    private const int MostSteps = 20_000, MostRecordedSteps = 400_000;
    private const int MostTurns = 200;

    // The restarts of a pair of shots after which its orbit may be in a stiff tail, and after which it is given up.
    private const int ManyRestarts = 100, MostRestarts = 5000;

    // The ratio of the fastest growing rate to the decaying one past which the equations are stiff.
    private const double Stiff = 100;

    // After this many steps spent on one orbit, and each time that they double, it is worth a try whether the lone cell can finish it.
    private const int StepsPerDraft = 30_000;

    // As multiples of the natural speed: the fastest shot, the slowest of a scan, and the one shot below that where a wave can stand.
    private const double Fastest = 8, SlowestScanned = 1e-3, NearlyStanding = 1e-7;

    // A shot that has turned this often when its steps run out is ringing round an equilibrium.
    private const int RingingTurns = 4;

    private readonly double[] origin = frame.Lift(ahead);
    private long stepsTaken;

    /// <summary>No front of a single equation is faster than twice this.</summary>
    private double NaturalSpeed => Math.Sqrt(frame.Tissue.Diffusion[frame.Tissue.Lead] * excitation.Rate);

    public (double Low, double High) Speeds => (NaturalSpeed * (frame.CanStand ? NearlyStanding : SlowestScanned), Fastest * NaturalSpeed);

    /// <summary>The lowest speed that a scan has reached.</summary>
    public double Slowest { get; private set; }

    // Far beyond any wave, and finite, so that a shot that comes to rest ends.
    private double Horizon => -1e7 * NaturalSpeed / excitation.Rate;

    private ShotClassifier NewClassifier => new(2 * excitation.Reach, -Math.Max(excitation.Reach, otherReach));

    /// <summary>
    /// From the fastest down, each bounded orbit that a scan with this many speeds in a decade brackets, as its <see cref="Track"/>.
    /// </summary>
    public IEnumerable<IEnumerable<WaveGuess>> Scan(int perDecade)
    {
        for (Trial last = Fire(Speeds.High); last.Speed > Speeds.Low;)
        {
            Work.Report("Shooting for waves", Math.Log(last.Speed / Speeds.High) / Math.Log(Speeds.Low / Speeds.High));
            Trial next = Fire(last.Speed < SlowestScanned * NaturalSpeed ? Speeds.Low : last.Speed / Math.Pow(10, 1.0 / perDecade));
            // Slower shots would only be stiffer.
            if (next.Ending is null)
            {
                break;
            }
            foreach (IEnumerable<WaveGuess> track in Between(next, last))
            {
                yield return track;
            }
            (last, Slowest) = (next, next.Speed);
        }
        // A single equation at speed 0 conserves energy, so its shot needs no aiming.
        if (frame.CanStand && Track(0, 0).Last() is { Behind: not null } standing)
        {
            yield return [standing];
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
        void Watch(Stepper stepper) => Keep(stepper, 0, positions, states);
        ShotEnding ending = Follow(frame.At(speed), states[0], NewClassifier, Watch, MostRecordedSteps)
            ?? throw new ComputationException($"At the speed {speed.Show()} the wave equations are too stiff for a shot to finish.");
        return new Shot(frame.At(speed), speed, ending.Outcome, frame.Tissue.Variable, [.. positions], [.. states]);
    }

    private static void Keep(Stepper stepper, double offset, List<double> positions, List<double[]> states)
    {
        positions.Add(offset + stepper.Time);
        states.Add([.. stepper.State]);
    }

    /// <summary>
    /// A wave with a speed of its own leaves a state that has one decaying direction. With none, a range of speeds would do; with more, no
    /// speed would.
    /// </summary>
    private static bool CanStartAWave(Model model, double[] state) => model.Eigenvalues(state) is [.., { Real: > 0 }, { Real: < 0 }];

    /// <summary>Bisects, and keeps both halves where the middle shot ends in a third way.</summary>
    private IEnumerable<IEnumerable<WaveGuess>> Between(Trial slow, Trial fast)
    {
        while (slow.Ending != fast.Ending && fast.Speed - slow.Speed > Closest * fast.Speed)
        {
            Trial middle = Fire((slow.Speed + fast.Speed) / 2);
            if (middle.Ending != slow.Ending && middle.Ending != fast.Ending)
            {
                return middle.Ending is null
                    ? [[new WaveGuess(middle.Speed, ahead, null, [], [])]]
                    : Between(middle, fast).Concat(Between(slow, middle));
            }
            (slow, fast) = middle.Ending == slow.Ending ? (middle, fast) : (slow, middle);
        }
        return slow.Ending == fast.Ending ? [] : [Track(slow.Speed, fast.Speed)];
    }

    private double Height(double[] state) => excitation.Side * (state[frame.Lead] - origin[frame.Lead]);

    /// <summary>At a low speed, the variables that do not diffuse settle far faster than the shot moves.</summary>
    private SimulationOptions Accuracy(Model model)
    {
        Complex[] rates = model.Eigenvalues(origin);
        bool isStiff = rates[0].Real > -Stiff * rates[^1].Real;
        return new SimulationOptions { Method = isStiff ? IntegrationMethod.Rosenbrock : IntegrationMethod.Automatic };
    }

    private Trial Fire(double speed) => new(speed, Follow(frame.At(speed), Start(speed), NewClassifier));

    /// <summary>A point just off the state ahead, along its decaying eigenvector.</summary>
    private double[] Start(double speed)
    {
        double[] jacobian = frame.At(speed).Jacobian(origin);
        double[] direction = Eigen.RealVector(jacobian, Eigen.Values(jacobian)[^1].Real);
        return origin.Plus(excitation.Side * StartOffset * excitation.Reach / direction[frame.Lead], direction);
    }

    /// <summary>How a shot ends. Null if the steps run out before it escapes, rests or rings.</summary>
    private ShotEnding? Follow(
        Model model, double[] start, ShotClassifier classifier, Action<Stepper>? watch = null, int mostSteps = MostSteps)
    {
        Work.ThrowIfCancelled();
        var flow = new Flow(model, start, Accuracy(model));
        int turns = 0;
        for (int step = 0; step < mostSteps && flow.Time > Horizon && turns < MostTurns; step++)
        {
            stepsTaken++;
            double slope = flow.State[frame.Lead + 1];
            if (!flow.Step(Horizon))
            {
                return classifier.Add(excitation.Side * slope < 0 ? double.PositiveInfinity : double.NegativeInfinity);
            }
            turns += slope * flow.State[frame.Lead + 1] < 0 ? 1 : 0;
            watch?.Invoke(flow.Stepper);
            if (classifier.Add(Height(flow.State)) is { } ending)
            {
                return ending;
            }
        }
        return turns >= RingingTurns || flow.Time <= Horizon ? new ShotEnding(ShotOutcome.IsTrapped) : null;
    }

    /// <summary>
    /// Follows the bounded orbit between two shots. They part long before the wave ends, so whenever they do
    /// the gap between them is bisected again, and the new pair carries on. The last guess is the whole orbit, and any before it are
    /// drafts.
    /// </summary>
    private IEnumerable<WaveGuess> Track(double slow, double fast)
    {
        Model model = frame.At(slow);
        NamedValues[] targets = [.. frame.Tissue.Equilibria.Where(state => CanStartAWave(model, frame.Lift(state)))];
        List<double> positions = [0];
        List<double[]> states = [Start(slow)];
        SimulationOptions accuracy = Accuracy(model);
        Flow one = new(model, states[0], accuracy), other = new(frame.At(fast), Start(fast), accuracy);
        NamedValues? behind = null;
        ShotClassifier classifier = NewClassifier;
        double[] extent = new double[origin.Length];
        double offset = 0;
        int turns = 0, restarts = 0;
        long stepsBefore = stepsTaken, nextDraft = StepsPerDraft;
        WaveGuess SoFar(NamedValues? end)
        {
            double[][] cells = [.. Enumerable.Reverse(states).Select(state => frame.Drop(state).ToArray())];
            return new WaveGuess((slow + fast) / 2, ahead, end, [.. Enumerable.Reverse(positions)], cells);
        }
        while (behind is null && turns < MostTurns && restarts < MostRestarts && one.Time > Horizon && one.Step(Horizon))
        {
            while (other.Time > one.Time && other.Step(one.Time))
            {
                // The second shot catches up with the first.
            }
            turns += one.State[frame.Lead + 1] * states[^1][frame.Lead + 1] < 0 ? 1 : 0;
            Keep(one.Stepper, offset, positions, states);
            double[] here = states[^1];
            if (classifier.Add(Height(here)) is not null)
            {
                break;
            }
            extent = [.. extent.Select((size, i) => Math.Max(size, Math.Abs(here[i] - origin[i])))];
            bool HasArrived(double target, int i) => Math.Abs(here[i] - target) <= Arrived * extent[i] + Rounding * Math.Abs(target);
            behind = Array.Find(targets, target => frame.Lift(target).Index().All(at => HasArrived(at.Item, at.Index)));
            // A long, stiff tail takes endless restarts, and the lone cell can finish it.
            bool isInTail = restarts > ManyRestarts && Math.Abs(Height(here)) < Nearing * extent[frame.Lead]
                && Math.Abs(here[frame.Lead + 1]) < Arrived * extent[frame.Lead + 1];
            behind ??= isInTail ? ahead : null;
            double widestGap = Parted * Math.Max(extent[frame.Lead], LeastExtent * excitation.Reach);
            if (behind is null && slow < fast && Math.Abs(here[frame.Lead] - other.State[frame.Lead]) > widestGap)
            {
                if (stepsTaken - stepsBefore > nextDraft)
                {
                    nextDraft = 2 * (stepsTaken - stepsBefore);
                    yield return SoFar(ahead) with { IsDraft = true };
                }
                if (CloseUp(model, here, other.State, classifier with { Humps = 0 }) is not var (first, second))
                {
                    break;
                }
                (one, other) = (new Flow(model, first, accuracy), new Flow(model, second, accuracy));
                offset = positions[^1];
                restarts++;
            }
        }
        yield return SoFar(behind);
    }

    /// <summary>
    /// Two states, much closer than these and on the line through them, whose shots still end differently. Null if these end alike.
    /// </summary>
    private (double[] Near, double[] Far)? CloseUp(Model model, double[] here, double[] there, ShotClassifier classifier)
    {
        double[] Mix(double s) => here.Plus(s, there.Plus(-1, here));
        ShotEnding? EndingAt(double s) => Follow(model, Mix(s), classifier);
        (double near, double far) = (-1, 2);
        (ShotEnding? first, ShotEnding? second) = (EndingAt(near), EndingAt(far));
        // Humps may be the wave's own, so they decide only where the outcomes do not.
        bool IsLikeFirst(ShotEnding? ending) => first?.Outcome != second?.Outcome ? ending?.Outcome == first?.Outcome : ending == first;
        if (first == second)
        {
            return null;
        }
        (near, far) = Bisection.Edge(s => IsLikeFirst(EndingAt(s)), near, far, Closest / Parted);
        return (Mix(near), Mix(far));
    }

    private readonly record struct Trial(double Speed, ShotEnding? Ending);
}
