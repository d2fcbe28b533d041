namespace Pacemaker.Search;

// A driven model has cycles that no equilibrium leads to: its responses to the drive, and subharmonics that coexist with them.
internal sealed partial class CycleSearch
{
    /// <summary>
    /// Cycles that a run only came close to: unstable subharmonics, and those of a narrow Arnold tongue at another value of the
    /// parameter.
    /// </summary>
    public List<Cycle> Nearby { get; } = [];

    private int Subharmonics => model.Notes.Form?.Subharmonics ?? StandardForm.UsualSubharmonics;

    /// <summary>Each equilibrium of the averaged model, stable or not, lies near a response with the forcing's own period.</summary>
    private void FromAveragedEquilibria()
    {
        const int Starts = 6;
        Model mean = Drive.Averaged(field.Model);
        var averaged = new ScaledField(mean, field.Scales[..^1], field.Ranges) { Periods = field.Periods[..^1], Budget = field.Budget };
        foreach (Root root in new EquilibriumSearch(averaged).At(parameter, Starts).Where(root => root.IsSimple).Take(Starts))
        {
            void Response(double time, Span<double> state)
            {
                root.Point.CopyTo(state);
                state[^1] = (time + Returns.Section) * field.Turn(n - 1);
            }
            TimeMesh mesh = TimeMesh.Uniform(n, 2 * TimeMesh.Block);
            if (CycleSystem.Near(field, mesh, Response, Math.Tau / model.ForcingFrequency, parameter, tolerance) is { } response)
            {
                Keep(new Cycle(response));
            }
        }
    }

    /// <summary>Variables that could drive the others may have come to rest instead.</summary>
    private bool IsDriven(Cycle cycle)
    {
        const double Still = 1e-4;
        (double low, double high) = cycle.System.Extent(cycle.Source.U, Drive.Clock(model)!.Value);
        return high - low > Still;
    }

    /// <summary>
    /// Runs from very far away and from kicked cycles. A resonance may have a small basin, or none. But a run that passes it on its way
    /// in is near enough for Newton's method.
    /// </summary>
    private void SeekResonances(int[] driven, int farStarts)
    {
        const int KickCount = 12, MostAttempts = 6;
        // In typical sizes, which may be those of a response well off its resonance.
        const double VeryFar = 60;
        Random random = Seeded();
        IEnumerable<double[]> kicked = Enumerable.Range(0, KickCount).Select(_ => Kicked(driven, random));
        IEnumerable<double[]> far = FarStarts.Around(field, parameter, equilibria, random, VeryFar).Take(farStarts);
        int[] attempts = new int[1 + (field.Ranges[0] == ScaledField.Unused ? StandardForm.UsualSubharmonics : Subharmonics)];
        // On a torus or in chaos every run takes long, and tells no more than the first.
        foreach (double[] start in far.Concat(kicked).TakeWhile(_ => !Motions.Any()))
        {
            var run = new Run(field, [.. start, parameter], equilibria, clock: Drive.Clock(model));
            Finish(run);
            for (int cycles = 1; cycles < attempts.Length && !Motions.Any(); cycles++)
            {
                if (attempts[cycles] < MostAttempts && run.Returns.Resonance(cycles) is ({ } state, double period))
                {
                    // One subharmonic of a period leads to the others. Several responses have the drive's own period.
                    bool isKnown = cycles > 1 && known.Exists(cycle => HasPeriod(cycle, period));
                    attempts[cycles] = isKnown || SolvesForResonance(state, period) ? MostAttempts : attempts[cycles] + 1;
                }
            }
        }
    }

    /// <summary>A known cycle with one driven variable kicked. A positive one is multiplied, since it may dip by many decades.</summary>
    private double[] Kicked(int[] driven, Random random)
    {
        const double MostFoldings = 12, LargestKick = 2;
        Cycle cycle = known[random.Next(known.Count)];
        int variable = driven[random.Next(driven.Length)];
        double[] state = OrbitShape.StateAt(cycle.Source, random.Next(cycle.Mesh.Intervals));
        bool isPositive = cycle.System.Extent(cycle.Source.U, variable).Low > 0 && Troughs.StaysPositive(cycle.Source, variable);
        double size = 2 * random.NextDouble() - 1;
        double factor = Math.Exp(MostFoldings * Math.Min(size, size / 3));
        state[variable] = isPositive ? Math.Min(factor * state[variable], LargestKick) : state[variable] + LargestKick * size;
        return state;
    }

    private static bool HasPeriod(Cycle cycle, double period) => Math.Abs(cycle.Period / period - 1) < SamePeriod;

    /// <summary>Whether it led to a new cycle of that period.</summary>
    private bool SolvesForResonance(double[] start, double period)
    {
        if (Solve(start, period) is not { } found || !HasPeriod(found, period) || Same(found) is not null || !Persists(found.Source))
        {
            return false;
        }
        Keep(found.IsStable ? found : null);
        Nearby.Add(found);
        return true;
    }

    /// <summary>
    /// A run that slips slowly against the forcing would lock at a parameter close by. Newton's method finds that one
    /// if the run's phase against the forcing is held, and the parameter is left free.
    /// </summary>
    private void SeekLockings(Returns returns)
    {
        // A multiplier nearer 1 means a tongue too narrow to be told from the error of the mesh.
        const double Neutral = 1e-4;
        var locked = new List<int>();
        foreach (int cycles in Enumerable.Range(1, Subharmonics).Where(cycles => !locked.Exists(shorter => cycles % shorter == 0)))
        {
            double period = cycles * Math.Tau / model.ForcingFrequency;
            if (returns.NearReturn(cycles) is not { } start
                || SimulatedTurn.From(field, model, start, period, forwards: true) is not var (mesh, orbit))
            {
                continue;
            }
            double[] u = mesh.Sample(orbit, [Math.Log(period), parameter]), slip = mesh.Derivative(u);
            Array.Clear(slip, mesh.Index(n - 1, 0, 0), TimeMesh.NodeCount * mesh.Intervals);
            if (CycleSystem.Once(new CycleSystem(field, mesh, u, tolerance).Settle(u, slip)) is { Parameter: > 0 and < 1 } point
                && Array.TrueForAll(point.Spectrum, value => value.Magnitude > Neutral))
            {
                Nearby.Add(new Cycle(point));
                locked.Add(cycles);
            }
        }
    }
}
