namespace Pacemaker.Waves;

/// <summary>Looks for pulses and fronts that run into each stable state of a tissue, and keeps notes of what it tried.</summary>
internal sealed class WaveSearch
{
    // Trial speeds in a decade.
    private const int CoarseScan = 12;
    private const int FineScan = 100;

    // Waves are the same if they agree to these parts of the natural speed, and of their extent in the end states and in the height.
    private const double SameSpeed = 1e-7, SameState = 1e-5, SameHeight = 0.01;

    // A wave below this part of an untraced orbit's speed is another wave.
    private const double ClearlySlower = 0.99;

    private readonly MovingFrame frame;
    private readonly Launch[] launches;
    private readonly Dictionary<Launch, Wave?> simulations = [];

    public WaveSearch(Tissue tissue)
    {
        frame = new MovingFrame(tissue);
        tissue = frame.Tissue;
        if (frame.Degeneracy is { } degeneracy)
        {
            (launches, Obstacle) = ([], degeneracy);
            return;
        }
        launches = Launches(tissue);
        // The variable first named may be an inhibitor, which no kick excites.
        for (int k = 0; k < tissue.Mobile.Length && tissue.Mobile.Length > 1 && launches.Length == 0; k++)
        {
            frame = new MovingFrame(tissue.LedBy(tissue.Mobile[k]));
            launches = Launches(frame.Tissue);
        }
        string kicked = string.Join(" or ", tissue.Mobile.Select(i => tissue.Cell.Variables[i]));
        Obstacle = tissue.Equilibria.Length == 0 ? "The cell has no equilibrium for a wave to run into."
            : tissue.StableStates.Length == 0
                ? "The cell has no stable equilibrium for a wave to run into. If it oscillates, look for wave trains."
            : launches.Length == 0 ? $"The cell is neither excitable nor bistable: it answers no kick in {kicked} with a larger response."
            : null;
    }

    /// <summary>Whether a coarse scan that finds nothing is followed by a fine one, at eight times the cost.</summary>
    public bool IsThorough { get; init; } = true;

    /// <summary>Why there is nothing to try, if that is so.</summary>
    public string? Obstacle { get; }

    /// <summary>What was tried and came to nothing.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Signs of a wave that could not be computed.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>
    /// The waves as they are found: by rising state ahead, and then by falling speed. One kind is enough to end the search early.
    /// Pulses are first sought on the state from which a simulation starts.
    /// </summary>
    public IEnumerable<Wave> Find(WaveKind? wanted = null)
    {
        var found = new List<Wave>();
        bool IsNew(Wave wave) => !found.Exists(known => IsSame(known, wave));
        Launch[] ordered = wanted == WaveKind.Pulse
            ? [.. launches.OrderBy(launch => Vectors.Distance(launch.Ahead.Span, frame.Tissue.Rest.Span))]
            : launches;
        // Near a fold two speeds lie close together, and a coarse scan steps over both.
        foreach (int perDecade in (int[])[CoarseScan, FineScan])
        {
            Notes.Clear();
            Warnings.Clear();
            foreach (Wave wave in ordered.SelectMany(launch => FromLaunch(launch, perDecade)).Select(Rightwards).Where(IsNew))
            {
                if (wave.Trespasser is { } variable)
                {
                    Notes.Add($"A wave of speed {wave.Speed.Show()} takes {variable} outside its bounds.");
                    continue;
                }
                found.Add(wave);
                yield return wave;
            }
            if (!IsThorough || frame.Tissue.Mobile.Length > 1 || found.Exists(wave => wanted is null || wave.Kind == wanted))
            {
                break;
            }
        }
    }

    /// <summary>The shooter for this state ahead and this side of it; by default, the first.</summary>
    public Shooter ShooterFor(NamedValues? ahead = null, int side = 0)
    {
        if (frame.Tissue.Mobile.Length > 1)
        {
            throw new InputException(
                "Shooting needs one direction in which to leave the state ahead, so only one variable may diffuse. "
                + $"Here {frame.Tissue.Mobile.Length} do.");
        }
        NamedValues? state = ahead is null ? null : frame.Tissue.EquilibriumAt(ahead);
        return Array.Find(launches, launch => (state is null || launch.Ahead == state) && launch.Excitation.Side != -side)?.Shooter
            ?? throw new ComputationException($"There is nothing to shoot from. {Obstacle ?? $"The state {ahead} is not stable."}");
    }

    private static bool IsSame(Wave a, Wave b)
    {
        int lead = a.Frame.Lead;
        double extent = a.Profile.Extents[lead];
        bool HasEnds(IEnumerable<double[]> ends) =>
            a.Profile.Ends.Zip(ends).All(pair => Math.Abs(pair.First[lead] - pair.Second[lead]) < SameState * extent);
        // A standing front is the same one when it is seen from behind.
        return a.Kind == b.Kind && Math.Abs(a.Speed - b.Speed) < SameSpeed * a.NaturalSpeed
            && (HasEnds(b.Profile.Ends) || (a.Speed == 0 && HasEnds(Enumerable.Reverse(b.Profile.Ends))))
            && Math.Abs(a.Profile.HalfHeight - b.Profile.HalfHeight) < SameHeight * extent;
    }

    private static Launch[] Launches(Tissue tissue)
    {
        // Shots are fired as if one variable diffused. Where more do, they are only a first guess.
        IEnumerable<int> others = tissue.Mobile.Where(i => i != tissue.Lead);
        var single = new MovingFrame(others.Aggregate(tissue, (rest, i) => rest.Diffusing(tissue.Cell.Variables[i], 0)));
        return
        [
            .. from ahead in tissue.StableStates
               let sides = new[] { Excitation.Of(tissue, ahead, 1), Excitation.Of(tissue, ahead, -1) }
               from excitation in sides
               where excitation.Reach > 0
               select new Launch(ahead, excitation, new Shooter(single, ahead, excitation, sides.Max(side => side.Reach))),
        ];
    }

    /// <summary>Where every variable diffuses, collocation may turn a guess into a wave that runs to the left.</summary>
    private Wave Rightwards(Wave wave) => wave.Speed < 0 ? WaveGuess.Mirroring(wave).Refine(frame) ?? wave : wave;

    private IEnumerable<Wave> FromLaunch(Launch launch, int perDecade)
    {
        bool isExact = frame.Tissue.Mobile.Length == 1, anyBracket = false;
        // The fastest wave matters most and is usually stable, so a simulation stands in where shots cannot trace it.
        double untraced = isExact ? 0 : double.PositiveInfinity, fastest = 0;
        List<double> lost = [];
        foreach (IEnumerable<WaveGuess> track in launch.Shooter.Scan(perDecade))
        {
            anyBracket = true;
            (WaveGuess guess, Wave? wave) = track
                .Select(one => (Guess: one, Wave: one.Refine(frame)))
                .First(tried => tried.Wave is not null || !tried.Guess.IsDraft);
            if (wave is null)
            {
                untraced = Math.Max(untraced, fastest == 0 ? guess.Speed : 0);
                if (isExact && guess.Behind is null)
                {
                    lost.Add(guess.Speed);
                }
                else if (isExact)
                {
                    Warnings.Add(NotConverged(launch, guess));
                }
                continue;
            }
            if (fastest == 0 && wave.Speed < ClearlySlower * untraced)
            {
                if (Simulated(launch) is { } faster)
                {
                    yield return faster;
                }
                else if (isExact)
                {
                    string evidence = $"Shots {launch} also change their outcome near the speed {untraced.Show()}";
                    wave.Warnings = [$"{evidence}, so there may be a faster wave, which could not be computed."];
                    Warnings.AddRange(wave.Warnings);
                }
            }
            // A standing wave counts as found too.
            fastest = Math.Max(fastest, Math.Max(wave.Speed, double.Epsilon));
            yield return wave;
        }
        if (lost.Count > 0)
        {
            string speeds = lost is [var one]
                ? $"the speed {one.Show()}"
                : $"{lost.Count} speeds from {lost.Min().Show()} to {lost.Max().Show()}";
            Notes.Add($"Shots {launch} change their outcome near {speeds}, but the orbit between them was traced to no equilibrium.");
        }
        if (fastest == 0 && untraced > 0 && Simulated(launch) is { } simulated)
        {
            yield return simulated;
        }
        if (isExact && !anyBracket)
        {
            Shooter shooter = launch.Shooter;
            double top = shooter.Speeds.High;
            string ending = shooter.Record(top).Ending;
            Notes.Add($"Fired {launch}, every shot with a speed from {shooter.Slowest.Show(2)} to {top.Show(2)} {ending}.");
        }
    }

    private Wave? Simulated(Launch launch)
    {
        if (!simulations.TryGetValue(launch, out Wave? wave))
        {
            wave = SimulatedGuesses.FromExcitation(frame.Tissue, launch.Ahead, launch.Excitation)
                .Select(guess => guess.Refine(frame))
                .FirstOrDefault(found => found is not null);
            simulations[launch] = wave;
        }
        if (wave is null)
        {
            Notes.Add($"In a simulation, a patch excited {launch} gave no steady wave.");
        }
        return wave;
    }

    private string NotConverged(Launch launch, WaveGuess guess) =>
        $"Shots {launch} point to a wave of speed near {guess.Speed.Show()} with {guess.Behind} behind it, "
        + $"but collocation did not converge on it.{(frame.Tissue.Cell.Equations.HasJumps ? " A rate that jumps may be the cause." : "")}";

    private sealed record Launch(NamedValues Ahead, Excitation Excitation, Shooter Shooter)
    {
        public override string ToString() => $"{(Excitation.Side > 0 ? "upwards" : "downwards")} from {Ahead}";
    }
}
