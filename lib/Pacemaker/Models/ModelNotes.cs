namespace Pacemaker;

/// <summary>What a model file says besides its equations and values.</summary>
/// <param name="Name">What messages call the model.</param>
/// <param name="Options">The <c>@</c> options, as written.</param>
/// <param name="Labels">Axis labels by name.</param>
/// <param name="Warnings">The reader's doubts.</param>
internal sealed record ModelNotes(string Name, IReadOnlyDictionary<string, string> Options, IReadOnlyDictionary<string, string> Labels, IReadOnlyList<string> Warnings)
{
    /// <summary>A numeric <c>@</c> option, if the file gives it.</summary>
    public double? Number(string option) =>
        double.TryParse(Options.GetValueOrDefault(option), System.Globalization.CultureInfo.InvariantCulture, out double value) ? value : null;
}
