using System.Text.RegularExpressions;

namespace Pacemaker.Notebooks;

/// <summary>
/// Finds the subscripts in a label: a lone letter, an underscore and a short name, as in <c>g_Ca</c> or <c>E_K,A</c>.
/// Other underscores stay as they are.
/// </summary>
internal static partial class Subscripts
{
    /// <summary>The text in runs. Those at odd positions are subscripts.</summary>
    public static string[] Split(string text) => Subscript().Split(text);

    /// <summary>Markup with <c>sub</c> elements, for text that has been escaped.</summary>
    public static string Mark(string escaped) => Subscript().Replace(escaped, "<sub>$1</sub>");

    [GeneratedRegex(@"(?<=(?<!\w)\p{L}\p{M}?)_([A-Za-z0-9]{1,4}(?:,[A-Za-z]{1,3})?)(?!\w)")]
    private static partial Regex Subscript();
}
