namespace Pacemaker;

/// <summary>Choices for <see cref="TissueSimulation.Simulate"/>. None is needed.</summary>
public sealed record TissueOptions
{
    /// <summary>How many equally spaced moments are kept, with the first and the last. By default 501 on a cable and 21 on a sheet.</summary>
    public int? Frames { get; init; }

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
    /// <summary>Solves the reaction-diffusion equations by the method of lines, from a stimulus at time 0.</summary>
    /// <exception cref="InputException">An option is out of range, or the run would pass <see cref="TissueOptions.MemoryLimit"/>.</exception>
    /// <exception cref="ComputationException">The solution blows up.</exception>
    public static TissueRun Simulate(this Tissue tissue, Stimulus stimulus, double until, TissueOptions? options = null)
    {
        options ??= new TissueOptions();
        int frames = options.Frames ?? (tissue.Mesh.IsSheet ? 21 : 501);
        if (!(until > 0 && double.IsFinite(until)))
        {
            throw new InputException($"The end time 'until' must be positive and finite, not {until.Show()}.");
        }
        if (frames < 2)
        {
            throw new InputException($"Frames must be at least 2, the start and the end, not {frames}.");
        }
        if (options.Tolerance is not (>= 1e-13 and <= 0.1))
        {
            throw new InputException($"Tolerance must be from 1e-13 to 0.1, not {options.Tolerance.Show()}.");
        }
        RequireMemory(tissue, frames, options);

        var stepper = new TissueStepper(tissue, options, 0, stimulus.On(tissue));
        var states = new List<TissueState>(frames);
        foreach (double time in ParameterRange.Vary("time", 0, until).Values(frames))
        {
            while (stepper.Time < time)
            {
                Work.Report("Simulating the tissue", stepper.Time / until);
                stepper.Advance(time, mostSteps: 200);
            }
            states.Add(new TissueState(tissue, time, stepper.Read()));
        }
        return new TissueRun(tissue, options, states, stepper.Steps, stepper.Evaluations);
    }

    internal static void RequireMemory(Tissue tissue, int frames, TissueOptions options)
    {
        const double Megabyte = 1 << 20, FrameOverhead = 16;
        double working = Lattice.Size(tissue);
        double bytes = sizeof(double) * (working + (frames + 1.0) * (FrameOverhead + (double)tissue.Cell.Dimension * tissue.Mesh.Count));
        if (bytes > options.MemoryLimit)
        {
            throw new InputException(
                $"{frames} frames of {tissue.Mesh.Count} nodes need {(bytes / Megabyte).Show()} MB, "
                + $"past the MemoryLimit of {(options.MemoryLimit / Megabyte).Show()} MB. Use fewer nodes or Frames, or raise the limit.");
        }
        if (working > Array.MaxLength)
        {
            throw new InputException($"{tissue.Mesh.Count} nodes of {tissue.Cell.Dimension} variables are more than one array can hold. Use fewer nodes.");
        }
    }
}
