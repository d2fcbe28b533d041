namespace Pacemaker;

/// <summary>Choices for <see cref="TissueSimulation.Simulate"/>. None is needed.</summary>
public sealed record TissueOptions
{
    /// <summary>
    /// How many equally spaced moments are kept, with the first and the last. By default 501 on a cable and 21 on a sheet.
    /// </summary>
    public int? Frames { get; init; }

    /// <summary>Places at which every step is recorded, such as <c>[1, 2.5]</c> on a cable or <c>[(8, 8)]</c> on a sheet.</summary>
    public IReadOnlyList<Site> Probes { get; init; } = [];

    /// <summary>The error allowed in a step at any node, relative to the largest size of each variable.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The most bytes that the frames and the working arrays may take. A larger request is refused before it starts.</summary>
    public long MemoryLimit { get; init; } = 1L << 30;

    /// <summary>The lanes of the kernel.</summary>
    internal int Width { get; init; } = Kernel.NativeWidth;
}

/// <summary>Integrates a tissue in time.</summary>
public static class TissueSimulation
{
    private const double Megabyte = 1 << 20;

    // A state between frames then costs at most this part of the run. How many are kept changes no result.
    private const int MostCheckpoints = 16;

    /// <summary>Solves the reaction-diffusion equations by the method of lines, from time 0.</summary>
    /// <exception cref="InputException">
    /// An option is out of range, or the run would pass <see cref="TissueOptions.MemoryLimit"/>.
    /// </exception>
    /// <exception cref="ComputationException">The solution blows up.</exception>
    public static TissueRun Simulate(this Tissue tissue, Stimulus stimulus, double until, TissueOptions? options = null)
    {
        options ??= new TissueOptions();
        int frames = options.Frames ?? (tissue.Mesh.IsSheet ? 21 : 501);
        Require.Positive(until, "The end time 'until'");
        if (frames < 2)
        {
            throw new InputException($"Frames must be at least 2, the start and the end, not {frames}.");
        }
        if (options.Tolerance is not (>= 1e-13 and <= 0.1))
        {
            throw new InputException($"Tolerance must be from 1e-13 to 0.1, not {options.Tolerance.Show()}.");
        }
        double spareBytes = RequireMemory(tissue, frames, options);
        int checkpoints = (int)Math.Min(Math.Min(frames, MostCheckpoints), 1 + spareBytes / 2 / StateBytes(tissue));
        return Run(tissue, stimulus, options, ParameterRange.Vary("time", 0, until).Values(frames), checkpoints);
    }

    /// <summary>Refuses a run that would not fit, and otherwise gives the bytes that it leaves.</summary>
    internal static double RequireMemory(Tissue tissue, int frames, TissueOptions options)
    {
        double implicitStages = tissue.Mesh.IsSheet ? 0 : (double)ImexMethod.Storage * tissue.Cell.Dimension * tissue.Mesh.Count;
        double working = Lattice.Size(tissue) + implicitStages;
        double bytes = sizeof(double) * working + (frames + 1.0) * StateBytes(tissue);
        if (bytes > options.MemoryLimit)
        {
            throw new InputException(
                $"{frames} frames of {tissue.Mesh.Count} nodes need {(bytes / Megabyte).Show()} MB, "
                + $"past the MemoryLimit of {(options.MemoryLimit / Megabyte).Show()} MB. Use fewer nodes or Frames, or raise the limit.");
        }
        return working <= Array.MaxLength
            ? options.MemoryLimit - bytes
            : throw new InputException(
                $"{tissue.Mesh.Count} nodes of {tissue.Cell.Dimension} variables are more than one array can hold. Use fewer nodes.");
    }

    internal static void RequireProbeMemory(double bytes, double time, TissueOptions options)
    {
        if (bytes > options.MemoryLimit)
        {
            throw new InputException(
                $"By t = {time.Show()} the probes have filled the MemoryLimit of {(options.MemoryLimit / Megabyte).Show()} MB. "
                + "Use fewer Probes or a shorter run, or raise the limit.");
        }
    }

    private static double StateBytes(Tissue tissue)
    {
        const double ObjectBytes = 128;
        return ObjectBytes + (double)sizeof(double) * tissue.Cell.Dimension * tissue.Mesh.Count;
    }

    private static TissueRun Run(Tissue tissue, Stimulus stimulus, TissueOptions options, double[] frameTimes, int mostCheckpoints)
    {
        double until = frameTimes[^1];
        ProbeRecorder[] recorders = [.. options.Probes.Select(site => new ProbeRecorder(tissue, tissue.Mesh.Checked(site)))];
        SourceTerm[] sources = stimulus.Sources(tissue);
        var stepper = new TissueStepper(tissue, options, 0, stimulus.On(tissue), sources);
        var meshCheck = new MeshCheck(tissue, options, until);
        meshCheck.Record(stepper);
        List<Checkpoint> checkpoints = [stepper.Save()];
        List<TissueState> frames = [new TissueState(tissue, 0, checkpoints[0].State)];
        while (stepper.Time < until)
        {
            if (stepper.Steps % Replay.StepsPerReport == 0)
            {
                Work.Report("Simulating the tissue", stepper.Time / until);
            }
            if (stepper.Time >= until * checkpoints.Count / mostCheckpoints)
            {
                checkpoints.Add(stepper.Save());
            }
            stepper.Step(until);
            meshCheck.Record(stepper);
            foreach (ProbeRecorder recorder in recorders)
            {
                recorder.Record(stepper);
                RequireProbeMemory(recorders.Length * recorder.Bytes, stepper.Time, options);
            }
            while (frames.Count < frameTimes.Length && frameTimes[frames.Count] <= stepper.Time)
            {
                frames.Add(new TissueState(tissue, frameTimes[frames.Count], stepper.ReadAt(frameTimes[frames.Count])));
            }
        }
        return new TissueRun(tissue, options, frames, new Replay(tissue, options, sources, until, checkpoints))
        {
            Probes = [.. recorders.Select(recorder => recorder.Finish(until, options.Tolerance))],
            Ranges = meshCheck.Ranges,
            Steps = stepper.Steps,
            Evaluations = stepper.Evaluations,
            Warnings = [.. meshCheck.Warnings()],
        };
    }
}
