namespace Pacemaker;

/// <summary>Finds the travelling waves of a tissue. It is taken to be endless, so its mesh plays no part.</summary>
public static class TravellingWaves
{
    /// <summary>
    /// The equations D u'' + speed · u' + f(u) = 0 of a wave, as a model whose time is ζ = X - speed · t. Each diffusing variable V
    /// gains a slope <c>V_z</c> and a parameter <c>D_V</c>, and there is a parameter <c>speed</c>.
    /// </summary>
    public static Model WaveEquations(this Tissue tissue, double speed) => new MovingFrame(tissue).At(speed);

    /// <summary>
    /// The pulses and fronts that run into a stable equilibrium, by shooting over a wide range of speeds and then collocation.
    /// Where several variables diffuse, a simulation gives a further first guess. Waves whose speeds lie very close together may be missed.
    /// </summary>
    public static WaveList Waves(this Tissue tissue)
    {
        var search = new WaveSearch(tissue);
        return new WaveList(tissue, search, search.Find());
    }

    /// <summary>
    /// The pulse that a simulation would show: the fastest stable one, with as few crests as there are, on <see cref="Tissue.Rest"/> if it
    /// has one. Where none is stable it is the fastest with the fewest crests, and its <see cref="Wave.Warnings"/> say so.
    /// </summary>
    /// <exception cref="ComputationException">
    /// None is found; the message says why. <see cref="Waves"/> gives the same answer as a value.
    /// </exception>
    public static Wave Pulse(this Tissue tissue) => First(tissue, WaveKind.Pulse);

    /// <summary>
    /// The fastest front into the lowest equilibrium that has one. Its speed is not negative, so the state that gives way is the one ahead.
    /// </summary>
    /// <exception cref="ComputationException">None is found; the message says why.</exception>
    public static Wave Front(this Tissue tissue) => First(tissue, WaveKind.Front);

    /// <summary>Refines the rightmost pulse or front in the last frame of a run on a cable.</summary>
    /// <exception cref="ComputationException">The frame is not near a wave that moves to the right or stands.</exception>
    public static Wave Wave(this TissueRun run)
    {
        var frame = new MovingFrame(run.Tissue);
        if (run.Tissue.Mesh.IsSheet)
        {
            throw new InputException("A wave is taken from a run on a cable, and this one is on a sheet.");
        }
        string time = run.FinalState.Time.Show();
        frame.RequireIsolatedWaves();
        WaveGuess guess = SimulatedGuesses.Rightmost(run)
            ?? throw new ComputationException($"At t = {time} there is no wave with resting tissue to its right.");
        if (guess.HasRangeOfSpeeds(frame))
        {
            throw new ComputationException(
                $"At t = {time} the rightmost front runs into the unstable state {guess.Ahead}. Such fronts have a whole range of speeds, "
                + $"and this one's, now {guess.Speed.Show(4)}, may go on changing slowly. Measure it with FrontSpeed in a long run.");
        }
        return guess.Refine(frame) ?? throw new ComputationException(
            $"At t = {time} the rightmost edge has the speed {guess.Speed.Show(4)}, but it is not near a steady pulse or front.");
    }

    /// <summary>Refines the last frame of a run on a ring into a wave train, which is turned to run to the right if it does not.</summary>
    /// <exception cref="ComputationException">The frame is not near a steady train.</exception>
    public static Wave Train(this TissueRun run)
    {
        var frame = new MovingFrame(run.Tissue);
        if (run.Tissue.Mesh is not { IsSheet: false, X.IsPeriodic: true })
        {
            throw new InputException("A train is taken from a run on a ring. Make the cable Periodic.");
        }
        frame.RequireIsolatedWaves();
        return new Wave(frame, TrainSeeds.FromRing(frame, run)
            ?? throw new ComputationException($"At t = {run.FinalState.Time.Show()} the ring is not near a steady wave train."));
    }

    /// <summary>One shot at a trial speed, backwards in ζ from the lowest stable equilibrium.</summary>
    public static Shot Shoot(this Tissue tissue, double speed) => new WaveSearch(tissue).ShooterFor().Record(speed);

    /// <summary>
    /// A shot at another speed from the state ahead of a wave, placed so that their leading edges coincide. It shows how a wrong speed
    /// misses.
    /// </summary>
    public static Shot Shoot(this Wave wave, double speed)
    {
        wave.RequireEnds("Shooting");
        int side = Math.Sign(wave.Profile.HalfHeight - wave.Ahead![wave.Tissue.Lead]);
        Shot shot = new WaveSearch(wave.Tissue).ShooterFor(wave.Ahead, side).Record(speed);
        return shot.CentredOn(wave.Tissue.Variable, wave.Profile.HalfHeight);
    }

    /// <summary>As <see cref="Pulse"/>, but null where there is none.</summary>
    internal static Wave? FindPulse(Tissue tissue, bool isThorough) =>
        Choose(new WaveSearch(tissue) { IsThorough = isThorough }, WaveKind.Pulse, []);

    private static Wave First(Tissue tissue, WaveKind kind)
    {
        var search = new WaveSearch(tissue);
        var seen = new List<Wave>();
        if (Choose(search, kind, seen) is { } chosen)
        {
            return chosen;
        }
        var list = new WaveList(tissue, search, seen);
        string[] reasons = list.Count > 0 && list.All(wave => ForbiddenSign(wave) is not null)
            ? [$"The waves that were found make {ForbiddenSign(list[0])} negative, which no cell can become."]
            : [.. list.Select(wave => $"{wave} was found instead."), .. list.Warnings, .. list.Notes];
        string sought = kind == WaveKind.Pulse ? "pulse" : "front";
        throw new ComputationException($"No {sought} was found in the tissue of {tissue.Cell.Name}. {string.Join(' ', reasons)}");
    }

    /// <summary>
    /// A variable that a wave makes negative, where the cell is made of amounts: its start and its stable states are positive,
    /// and nowhere along the wave would a variable at zero fall.
    /// </summary>
    private static string? ForbiddenSign(Wave wave)
    {
        Model cell = wave.Tissue.Cell;
        bool HoldsAtZero(NamedValues state, int i) =>
            cell.RatesAt([.. state.With(i, 0).ToArray().Select(value => Math.Max(value, 0))])[i] >= 0;
        bool areAmounts = wave.Tissue.StableStates.Append(cell.InitialState).All(state => state.All(entry => entry.Value > 0))
            && wave.Positions.Select(wave.At).All(state => Enumerable.Range(0, cell.Dimension).All(i => HoldsAtZero(state, i)));
        return areAmounts ? cell.Variables.FirstOrDefault(name => wave.Leaves(name, (0, double.PositiveInfinity))) : null;
    }

    /// <summary>Searches only until a wave is found that no later one could be preferred to.</summary>
    private static Wave? Choose(WaveSearch search, WaveKind kind, List<Wave> seen)
    {
        var stableGroups = new List<Wave>();
        foreach (Wave wave in search.Find(kind))
        {
            seen.Add(wave);
            // Where there can be no verdict, as at a rate that jumps, a pulse gets the benefit of the doubt.
            if (wave.Kind != kind || (kind == WaveKind.Pulse && WaveSpectrum.GrowthIfKnown(wave) == true))
            {
                continue;
            }
            if (kind == WaveKind.Front || wave.Crests == 1)
            {
                return wave;
            }
            stableGroups.Add(wave);
        }
        if (stableGroups.MinBy(wave => wave.Crests) is { } group)
        {
            return group;
        }
        Wave? unstable = seen.Where(wave => wave.Kind == kind && ForbiddenSign(wave) is null).MinBy(wave => wave.Crests);
        unstable?.Warnings = [.. unstable.Warnings, "This pulse is unstable, so a simulation will not show it. No stable one was found."];
        return unstable;
    }
}
