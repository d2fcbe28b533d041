namespace Pacemaker.Models;

/// <summary>What the files of one model have caused so far: warnings, and work that counts towards the <see cref="Limits"/>.</summary>
internal sealed class Tally
{
    private const int MostWarnings = 50;

    private readonly SortedDictionary<(int File, int Offset), string> warnings = [];

    /// <summary>In the order of their places, and once for all the elements of an array.</summary>
    public IReadOnlyList<string> Warnings => [.. warnings.Values];

    public int Files { get; set; }

    /// <summary>Characters read from further files, or made by writing out arrays.</summary>
    public long Characters { get; set; }

    public int Operations { get; set; }

    /// <summary>How many brackets, signs and function bodies are open.</summary>
    public int Depth { get; set; }

    public void Warn(Source source, int offset, string warning)
    {
        if (warnings.Count < MostWarnings && !warnings.ContainsKey((source.Number, offset)))
        {
            warnings[(source.Number, offset)] = $"{source.Place(offset)}: {warning}";
        }
    }
}
