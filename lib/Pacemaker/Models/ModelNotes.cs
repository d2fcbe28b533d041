namespace Pacemaker.Models;

/// <summary>What a model file says besides its equations and values.</summary>
/// <param name="Name">What messages call the model.</param>
/// <param name="Options">The <c>@</c> options, as written.</param>
/// <param name="Labels">Axis labels by name.</param>
/// <param name="Warnings">What the reader accepted but found doubtful.</param>
internal sealed record ModelNotes(
    string Name, IReadOnlyDictionary<string, string> Options, IReadOnlyDictionary<string, string> Labels, IReadOnlyList<string> Warnings)
{
    // XPPAUT's own defaults.
    private const double DefaultTotal = 20, DefaultStep = 0.05;

    /// <summary>The named sets: values of parameters, initial values and options.</summary>
    public IReadOnlyDictionary<string, (string Name, double Value)[]> Sets { get; init; } = new Dictionary<string, (string, double)[]>();

    /// <summary>The file's parameters that switch noise or a delay off.</summary>
    public IReadOnlyDictionary<string, HeldOff> HeldOff { get; init; } = new Dictionary<string, HeldOff>();

    /// <summary>The <see cref="StateBounds"/> of the variables that have any.</summary>
    public IReadOnlyDictionary<string, (double Low, double High)> Bounds { get; init; } = new Dictionary<string, (double, double)>();

    /// <summary>How the model was rewritten for continuation, if it was.</summary>
    public StandardForm? Form { get; init; }

    /// <summary>The time at which a simulation starts.</summary>
    public double Start => Number("t0") ?? 0;

    /// <summary>How long a simulation lasts.</summary>
    public double Total => Math.Abs(Number("total") ?? DefaultTotal);

    /// <summary>The file's <c>dt</c>.</summary>
    public double Step => Math.Abs(Number("dt") ?? 0) is > 0 and double step ? step : DefaultStep;

    /// <summary>A numeric <c>@</c> option, if the file gives it.</summary>
    public double? Number(string option) => Options.GetValueOrDefault(option)?.AsNumber();
}
