namespace Pacemaker.Waves;

/// <summary>
/// First guesses at waves from simulations. That finds only those that are stable or nearly so, but any number of variables may diffuse.
/// </summary>
internal static class SimulatedGuesses
{
    // As parts of each variable's extent: how near an equilibrium the tissue must be to be at rest, and to be ahead of a wave at all.
    private const double Settled = 1e-3, NearRest = 0.1;

    // A disturbance that has shrunk to this part of what it was at first is dying.
    private const double Faded = 0.01;

    // The speed is measured over this last part of a run.
    private const double Latest = 0.1;

    // The cable of a search, in the lengths and times that the excitation sets. Each round doubles the time.
    private const double CableLength = 600, FirstDuration = 40;
    private const int CableNodes = 2000, Rounds = 14;

    // In those lengths: the half-widths of the two excited patches.
    private const double WidePatch = 15, NarrowPatch = 2;

    // As parts of the cable's length: how far along a wave may run, and the least room that is worth another round.
    private const double Furthest = 0.8, LeastRoom = 0.05;

    // A uniform variable is measured by this part of its size, and one that is zero by a number that cannot matter.
    private const double LeastExtent = 1e-9, NoExtent = 1e-100;

    private static readonly TissueOptions Rough = new() { Frames = 10, Tolerance = 1e-4 };

    /// <summary>The rightmost wave in a run's last frame. Null where the tissue is uniform, or is not near an equilibrium ahead.</summary>
    public static WaveGuess? Rightmost(TissueRun run)
    {
        (Tissue tissue, TissueState last) = (run.Tissue.Reduced, run.FinalState);
        int lead = tissue.Lead;
        int[] rows = [.. tissue.Cell.Variables.Select(run.Tissue.IndexOf)];
        double[][] states = [.. Enumerable.Range(0, tissue.Mesh.Columns).Select(node => Array.ConvertAll(rows, i => last.Values(i)[node]))];
        static double Extent((double Low, double High) range) => range.High - range.Low + LeastExtent * Math.Abs(range.High) + NoExtent;
        double[] extents = [.. rows.Select(last.Range).Select(Extent)];
        double Distance(int node, NamedValues state) => extents.Select((extent, i) => Math.Abs(states[node][i] - state[i]) / extent).Max();
        (double low, double high) = run.Frames[0].Range(rows[lead]);
        if (extents[lead] < Math.Max(Faded * (high - low), run.Options.Tolerance * Math.Abs(high))
            || tissue.Equilibria.MinBy(state => Distance(states.Length - 1, state)) is not { } ahead
            || Distance(states.Length - 1, ahead) > NearRest)
        {
            return null;
        }

        double level = (ahead[lead] + states.MaxBy(state => Math.Abs(state[lead] - ahead[lead]))![lead]) / 2;
        int edge = Array.FindLastIndex(states, state => (state[lead] - level) * (level - ahead[lead]) > 0);
        int right = edge;
        while (right < states.Length - 1 && Distance(right, ahead) > Settled)
        {
            right++;
        }
        // The wave ends where it first comes to rest behind its edge or, failing that, where it comes closest.
        NamedValues[] candidates = [.. tissue.StableStates, ahead];
        int left = Enumerable.Range(0, edge + 1).Reverse().MinBy(node => Math.Max(Settled, candidates.Min(state => Distance(node, state))));
        NamedValues behind = candidates.MinBy(state => Distance(left, state))!;
        // The edge has no speed unless it was there a little earlier.
        return Work.OrNull(() => new WaveGuess(
            run.FrontSpeed(level, (1 - Latest) * last.Time, last.Time),
            ahead, behind, [.. tissue.Positions.Take(left..(right + 1))], states[left..(right + 1)]));
    }

    /// <summary>
    /// Excites a wide patch of a long cable at rest, then a narrow one, and yields what comes of each after ever longer times.
    /// </summary>
    public static IEnumerable<WaveGuess> FromExcitation(Tissue tissue, NamedValues rest, Excitation excitation) =>
        FromPatch(tissue, rest, excitation, WidePatch).Concat(FromPatch(tissue, rest, excitation, NarrowPatch));

    private static IEnumerable<WaveGuess> FromPatch(Tissue tissue, NamedValues rest, Excitation excitation, double halfWidth)
    {
        int lead = tissue.Lead;
        double unit = Math.Sqrt(tissue.Diffusion[lead] / excitation.Rate);
        double length = CableLength * unit;
        double time = FirstDuration / excitation.Rate;
        Tissue cable = tissue.OnSealedCable(-length / 4, length, CableNodes);
        // Another stable state is put in whole, since a kick in one variable may not reach it.
        NamedValues excited = tissue.StableStates.Where(state => excitation.Side * (state[lead] - rest[lead]) > 0)
            .MinBy(state => Math.Abs(state[lead] - rest[lead]))
            ?? rest.With(lead, rest[lead] + excitation.Side * excitation.Reach);
        Stimulus start = Stimulus.From(x => Math.Abs(x) < halfWidth * unit ? excited : rest);
        // A tissue that blows up has no wave.
        TissueRun? Attempt() => Work.OrNull(() => cable.Simulate(start, time, Rough));
        for (int round = 0; round < Rounds && Attempt() is { } run && Rightmost(run) is { } guess; round++)
        {
            yield return guess;
            double room = Furthest * length - guess.Positions[^1];
            if (room < LeastRoom * length)
            {
                break;
            }
            start = Stimulus.From(run.FinalState);
            time = Math.Min(2 * time, room / Math.Abs(guess.Speed));
        }
    }
}
