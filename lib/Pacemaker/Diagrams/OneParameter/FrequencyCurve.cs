namespace Pacemaker;

/// <summary>The frequency, 1 over the period, of a diagram's stable cycles against its parameter.</summary>
public sealed class FrequencyCurve
{
    internal FrequencyCurve(OneParameterDiagram diagram)
    {
        // The cycles stop just short of these ends, where the frequency is known exactly.
        static IEnumerable<(double, double)> Limit(BranchEnd end) => end.Point switch
        {
            { Kind: Bifurcation.SNIC or Bifurcation.HC } point => [(point.Parameters[0], 0)],
            { Kind: Bifurcation.HB } point => [(point.Parameters[0], point.Coefficients["omega"] / (2 * Math.PI))],
            _ => [],
        };
        Diagram = diagram;
        Parts =
        [
            .. from branch in diagram.CycleBranches
               from stretch in branch.Stretches
               where stretch.IsStable
               let inside = stretch.Values.Zip(stretch.Solutions, (value, cycle) => (value, 1 / cycle.Period))
               select Limit(stretch.Start).Concat(inside).Concat(Limit(stretch.End)).ToArray(),
        ];
    }

    /// <summary>The diagram that it comes from.</summary>
    public OneParameterDiagram Diagram { get; }

    /// <summary>One list for each stretch of stable cycles.</summary>
    public IReadOnlyList<IReadOnlyList<(double Value, double Frequency)>> Parts { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        double[] all = [.. Parts.SelectMany(part => part).Select(point => point.Frequency)];
        string none = Diagram.Excitability == Excitability.Unknown ? "Cycles not computed" : "No stable cycle";
        return (all.Length == 0 ? none : $"Frequencies from {all.Min().Show()} to {all.Max().Show()}") + $" for {Diagram.Range}";
    }
}
