namespace Pacemaker;

/// <summary>Looks for pulses and fronts that run into each stable state of a tissue, and keeps notes of what it tried.</summary>
internal sealed class WaveSearch
{
    private const int CoarseScan = 12;
    private const int FineScan = 100;

    private readonly MovingFrame frame;
    private readonly (NamedValues Ahead, Excitation Excitation, Shooter Shooter)[] launches;

    public WaveSearch(Tissue tissue)
    {
        frame = new MovingFrame(tissue);
        tissue = frame.Tissue;
        // Shots are fired as if one variable diffused. Where more do, they are only a first guess.
        var single = new MovingFrame(tissue.Mobile.Where(i => i != tissue.Lead).Aggregate(tissue, (rest, i) => rest.Diffusing(tissue.Cell.Variables[i], 0)));
        NamedValues[] stable = [.. tissue.Equilibria.Where(state => tissue.Cell.Eigenvalues(state.Span)[0].Real < 0)];
        launches =
        [
            .. from ahead in stable
               let sides = new[] { Excitation.Of(tissue, ahead, 1), Excitation.Of(tissue, ahead, -1) }
               from excitation in sides
               where excitation.Reach > 0
               select (ahead, excitation, new Shooter(single, ahead, excitation, sides.Max(side => side.Reach))),
        ];
        Obstacle = tissue.Equilibria.Length == 0 ? "The cell has no equilibrium for a wave to run into."
            : stable.Length == 0 ? "The cell has no stable equilibrium for a wave to run into. If it oscillates, look for wave trains."
            : launches.Length == 0 ? $"The cell is neither excitable nor bistable: it answers no kick in {tissue.Variable} with a larger response."
            : null;
    }

    /// <summary>Why there is nothing to try, if that is so.</summary>
    public string? Obstacle { get; }

    /// <summary>What was tried and came to nothing.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Signs of a wave that could not be computed.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The waves as they are found: by rising state ahead, and then by falling speed. One kind is enough to end the search early.</summary>
    public IEnumerable<Wave> Find(WaveKind? wanted = null)
    {
        var found = new List<Wave>();
        bool IsNew(Wave wave) => !found.Exists(known => IsSame(known, wave));
        // Near a fold two speeds lie close together, and a coarse scan steps over both.
        foreach (int perDecade in (int[])[CoarseScan, FineScan])
        {
            Notes.Clear();
            Warnings.Clear();
            foreach (Wave wave in launches.SelectMany(launch => FromLaunch(launch.Ahead, launch.Excitation, launch.Shooter, perDecade)).Where(IsNew))
            {
                found.Add(wave);
                yield return wave;
            }
            if (frame.Tissue.Mobile.Length > 1 || found.Exists(wave => wanted is null || wave.Kind == wanted))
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
            throw new InputException($"Shooting needs one direction in which to leave the state ahead, so only one variable may diffuse. Here {frame.Tissue.Mobile.Length} do.");
        }
        NamedValues? state = ahead is null ? null : frame.Tissue.EquilibriumAt(ahead);
        return Array.Find(launches, launch => (state is null || launch.Ahead == state) && launch.Excitation.Side != -side).Shooter
            ?? throw new ComputationException($"There is nothing to shoot from. {Obstacle ?? $"The state {ahead} is not stable."}");
    }

    private static bool IsSame(Wave a, Wave b) =>
        a.Kind == b.Kind && Math.Abs(a.Speed - b.Speed) < 1e-7 * a.NaturalSpeed
        && a.Profile.Ends.Zip(b.Profile.Ends).All(pair => Math.Abs(pair.First[a.Frame.Lead] - pair.Second[a.Frame.Lead]) < 1e-5 * a.Profile.Extents[a.Frame.Lead])
        && Math.Abs(a.Profile.HalfHeight - b.Profile.HalfHeight) < 0.01 * a.Profile.Extents[a.Frame.Lead];

    private IEnumerable<Wave> FromLaunch(NamedValues ahead, Excitation excitation, Shooter shooter, int perDecade)
    {
        string where = $"{(excitation.Side > 0 ? "upwards" : "downwards")} from {ahead}";
        bool isExact = frame.Tissue.Mobile.Length == 1, anyBracket = false;
        if (!isExact)
        {
            Wave? simulated = Tracing.FromExcitation(frame.Tissue, ahead, excitation).Select(sketch => sketch.Refine(frame)).FirstOrDefault(wave => wave is not null);
            if (simulated is null)
            {
                Notes.Add($"In a simulation, a patch excited {where} gave no steady wave.");
            }
            else
            {
                yield return simulated;
            }
        }
        foreach (Sketch sketch in shooter.Scan(perDecade))
        {
            anyBracket = true;
            if (sketch.Refine(frame) is { } wave)
            {
                yield return wave;
            }
            else if (isExact && sketch.Behind is null)
            {
                Notes.Add($"Shots {where} change their fate near the speed {sketch.Speed.Show()}, but the orbit between them settles on no equilibrium.");
            }
            else if (isExact)
            {
                Warnings.Add($"Shots {where} point to a wave of speed near {sketch.Speed.Show()} with {sketch.Behind} behind it, but collocation did not converge on it.");
            }
        }
        if (isExact && !anyBracket)
        {
            Notes.Add($"Fired {where}, every shot with a speed from {shooter.Slowest.Show(2)} to {shooter.Speeds.High.Show(2)} {shooter.Record(shooter.Speeds.High).Fate}.");
        }
    }
}
