namespace Pacemaker;

/// <summary>A tissue's solution in time. Where a method's variable is left out, it is <see cref="Tissue.Variable"/>.</summary>
public sealed class TissueRun
{
    // A front that rises by more than this part of its height from node to node is a few percent too slow.
    private const double LargestResolvedJump = 0.2;

    internal TissueRun(Tissue tissue, TissueOptions options, IReadOnlyList<TissueState> frames, long steps, long evaluations) =>
        (Tissue, Options, Frames, Steps, Evaluations) = (tissue, options, frames, steps, evaluations);

    /// <summary>The tissue that was simulated.</summary>
    public Tissue Tissue { get; }

    /// <summary>The moments that were kept, equally spaced in time.</summary>
    public IReadOnlyList<TissueState> Frames { get; }

    /// <summary>The last frame. <c>Stimulus.From(run.FinalState)</c> carries on from it.</summary>
    public TissueState FinalState => Frames[^1];

    /// <summary>How many steps in time were taken.</summary>
    public long Steps { get; }

    /// <summary>How many times the right-hand side was evaluated on the whole mesh.</summary>
    public long Evaluations { get; }

    /// <summary>Says so if the mesh is too coarse for a front.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Tissue.Mobile.Select(MeshWarning).OfType<string>()];

    internal TissueOptions Options { get; }

    /// <summary>The state at any time of the run. Between frames it is integrated afresh from the frame before, so it is as accurate as they are.</summary>
    public TissueState At(double time)
    {
        double slack = 1e-13 * FinalState.Time;
        if (!(time >= 0 && time <= FinalState.Time + slack))
        {
            throw new InputException($"The time {time.Show()} is outside the run, which goes from 0 to {FinalState.Time.Show()}.");
        }
        TissueState before = Frames.Last(frame => frame.Time <= time + slack);
        if (time - before.Time <= slack)
        {
            return before;
        }
        var stepper = new TissueStepper(Tissue, Options, before.Time, before.All);
        stepper.Advance(time);
        return new TissueState(Tissue, time, stepper.Read());
    }

    /// <summary>The rightmost place where a variable passes through a level.</summary>
    /// <exception cref="ComputationException">It does so nowhere at that time.</exception>
    public double FrontPosition(double level, double time, string? variable = null) => At(time).Crossings(level, variable) is [.., double last]
        ? last
        : throw new ComputationException($"There is no front at t = {time.Show()}: {variable ?? Tissue.Variable} passes through {level.Show()} nowhere.");

    /// <summary>The mean speed of <see cref="FrontPosition"/> between two times. On a ring, the front must not pass the seam between them.</summary>
    public double FrontSpeed(double level, double from, double to, string? variable = null) => from < to
        ? (FrontPosition(level, to, variable) - FrontPosition(level, from, variable)) / (to - from)
        : throw new InputException($"A speed is measured from one time to a later one, not from {from.Show()} to {to.Show()}.");

    /// <summary>When the cell at a place first reaches a level. Midway between two sources, that is when their waves collide.</summary>
    /// <exception cref="ComputationException">No frame shows it past the level.</exception>
    public double ArrivalTime(double level, double x, double y = 0, string? variable = null)
    {
        int index = Tissue.IndexOf(variable);
        double Above(TissueState state) => state.At(x, y)[index] - level;
        foreach ((TissueState before, TissueState after) in Frames.Zip(Frames.Skip(1)))
        {
            if (Math.Sign(Above(before)) != Math.Sign(Above(after)))
            {
                return Roots.Between(time => Above(At(time)), before.Time, Above(before), after.Time, Above(after), 1e-8 * after.Time);
            }
        }
        throw new ComputationException(
            $"In no frame up to t = {FinalState.Time.Show()} has {Tissue.Cell.Variables[index]} reached {level.Show()} at X = {x.Show()}.");
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Tissue}. {Frames.Count} frames up to t = {FinalState.Time.Show()}.";

    internal (double Low, double High) Range(int variable) =>
        Frames.Select(frame => frame.Range(variable)).Aggregate((a, b) => (Math.Min(a.Low, b.Low), Math.Max(a.High, b.High)));

    private string? MeshWarning(int variable)
    {
        (double low, double high) = Range(variable);
        // The early frames are left out, since a stimulus may well have a jump in it.
        double jump = Frames.Skip(1 + Frames.Count / 10).Max(frame => frame.LargestJump(variable)) / (high - low);
        bool isCoarse = jump > LargestResolvedJump && high - low > 100 * Options.Tolerance * Math.Max(high, -low);
        if (!isCoarse)
        {
            return null;
        }
        double percent = Math.Round(100 * jump);
        double nodesNeeded = Math.Ceiling(Tissue.Mesh.Nodes * jump / (LargestResolvedJump / 2));
        return $"The mesh is too coarse for the front: {Tissue.Cell.Variables[variable]} changes by {percent.Show()}% of its range "
            + $"between neighbouring nodes, so waves may run slow or stall. Use at least {nodesNeeded.Show(9)} nodes.";
    }
}
