namespace Pacemaker.Tissues;

/// <summary>Follows fronts through a run, so that a speed always belongs to one and the same front.</summary>
internal static class FrontTracking
{
    // A beat is followed over this many hops, so half as many beats may be under way at once.
    private const int Hops = 64;

    // Within a stimulated patch cells fire together, in any order. This part of the whole delay is allowed for that.
    private const double Disorder = 0.02;

    /// <summary>The beats at one place, each followed along the straight line to another.</summary>
    public static ConductedBeat[] Conduction(Replay replay, int variable, BeatDetector detector, Site from, Site to)
    {
        Site Along(int hop) => new(double.Lerp(from.X, to.X, (double)hop / Hops), double.Lerp(from.Y, to.Y, (double)hop / Hops));
        var passages = replay.Crossings(variable, detector.Levels, [.. Enumerable.Range(0, Hops + 1).Select(Along)])
            .ToLookup(crossing => crossing.Site, crossing => (crossing.Level, crossing.Time, crossing.Rises));
        double[] Starts(int hop) => detector.Beats(passages[hop]).Select(beat => beat.Start).ToArray();
        double[][] times = [.. Enumerable.Range(0, Hops + 1).Select(Starts)];
        double distance = double.Hypot(to.X - from.X, to.Y - from.Y);
        return Array.ConvertAll(times[0], departure =>
        {
            List<double> passage = [departure];
            double? Next() => Partner(passage[^1], times[passage.Count - 1], times[passage.Count], (a, b) => b - a);
            while (passage.Count <= Hops && Next() is { } next)
            {
                passage.Add(next);
            }
            double delay = passage[^1] - departure;
            // Times that turn back belong to two waves, which met or parted on the way.
            bool isOneWave = passage.Count > Hops && passage.Max() - passage.Min() < (1 + Disorder) * Math.Abs(delay);
            return isOneWave ? new ConductedBeat(departure, passage[^1], distance / delay) : new ConductedBeat(departure, null, null);
        });
    }

    /// <summary>How far the rightmost crossing of a level moves between two times. On a ring it is followed across the seam.</summary>
    public static double Displacement(TissueRun run, int variable, double level, double from, double to)
    {
        MeshAxis axis = run.Tissue.Mesh.X;
        string name = run.Tissue.Cell.Variables[variable];
        double Offset(double a, double b) => axis.IsPeriodic ? Math.IEEERemainder(b - a, axis.To - axis.From) : b - a;
        double[]? buffer = null;
        double[] earlier = [];
        double position = 0, moved = 0;
        bool rises = false;
        foreach (TissueStepper stepper in run.Replay.From(from))
        {
            if (buffer is null)
            {
                var start = new TissueState(run.Tissue, from, from == 0 ? run.Frames[0].All : stepper.ReadAt(from));
                (position, rises) = start.RightmostCrossing(level, variable);
                earlier = Alike(start);
            }
            buffer = stepper.Time < to ? stepper.Read(buffer) : stepper.ReadAt(to);
            double[] later = Alike(new TissueState(run.Tissue, stepper.Time, buffer));
            double next = Partner(position, earlier, later, Offset) ?? throw new ComputationException(
                $"The front at which {name} passes through {level.Show()} "
                + $"ends at t = {Math.Min(stepper.Time, to).Show(4)}, near X = {position.Show(4)}: "
                + $"it dies, collides or leaves the tissue. So it has no speed up to t = {to.Show()}.");
            moved += Offset(position, next);
            position = next;
            earlier = later;
            if (stepper.Time >= to)
            {
                break;
            }
        }
        return moved;

        double[] Alike(TissueState state) =>
            [.. state.Passages(level, variable).Where(one => one.Rises == rises).Select(one => one.Position)];
    }

    /// <summary>The member of the next set that continues one of this set: each must be the other's nearest.</summary>
    private static double? Partner(double member, double[] these, double[] next, Func<double, double, double> offset)
    {
        if (next.Length == 0)
        {
            return null;
        }
        double nearest = next.MinBy(candidate => Math.Abs(offset(member, candidate)));
        return these.MinBy(candidate => Math.Abs(offset(candidate, nearest))) == member ? nearest : null;
    }
}
