using System.Globalization;

namespace Pacemaker.Common;

/// <summary>Pieces of messages, the same in every locale.</summary>
internal static class Text
{
    public static StringComparer NameComparer => StringComparer.OrdinalIgnoreCase;

    public static string Show(this double value, int digits = 6) => value.ToString("G" + digits, CultureInfo.InvariantCulture);

    /// <summary>The finite number that the text is, if it is one.</summary>
    public static double? AsNumber(this string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    /// <summary>The number that has only these significant digits, so that 0.1 + 0.2 can become 0.3.</summary>
    public static double Rounded(this double value, int digits) => double.Parse(value.Show(digits), CultureInfo.InvariantCulture);

    /// <summary>Whether two names are the same, as they are if they differ only in case.</summary>
    public static bool IsSameName(this string name, string other) => NameComparer.Equals(name, other);

    public static bool HasName(this IReadOnlyList<string> names, string name) => names.IndexOfName(name) >= 0;

    public static int IndexOfName(this IReadOnlyList<string> names, string name)
    {
        for (int i = 0; i < names.Count; i++)
        {
            if (NameComparer.Equals(names[i], name))
            {
                return i;
            }
        }
        return -1;
    }

    /// <summary>The index of <paramref name="name"/>, or an error that names the nearest match.</summary>
    public static int Require(this IReadOnlyList<string> names, string name, string kind) =>
        names.IndexOfName(name) is >= 0 and int index ? index : throw new InputException(Unknown(kind, name, names));

    /// <summary>The name as the list spells it, or the same error.</summary>
    public static string Spelling(this IReadOnlyList<string> names, string name, string kind) => names[names.Require(name, kind)];

    /// <summary>Says that a name is unknown. It suggests another only if that is near, and otherwise lists them if they are few.</summary>
    public static string Unknown(string kind, string name, IEnumerable<string> known)
    {
        const int MostListed = 12;
        string[] candidates = [.. known];
        string fault = $"There is no {kind} named '{name}'";
        // A name that several components of a CellML model share has the component's in front.
        string own = name.Split('.').LastOrDefault(part => !part.All(char.IsAsciiDigit), name);
        string[] qualified = [.. candidates.Where(other => other.Split('.').Contains(own, NameComparer)).Take(MostListed)];
        string? nearest = qualified.Length > 0 ? string.Join("' or '", qualified) : Nearest(name, candidates);
        return nearest is not null ? $"{fault}. Did you mean '{nearest}'?"
            : candidates.Length == 0 ? $"{fault}, nor any other."
            : candidates.Length <= MostListed ? $"{fault}. The choice is {string.Join(", ", candidates)}."
            : $"{fault}.";
    }

    /// <summary>A name that differs by a slip or two, or else one that starts with this one.</summary>
    private static string? Nearest(string name, string[] candidates)
    {
        const int LettersPerSlip = 3;
        // One letter is a slip away from every other.
        int mostSlips = Math.Min(name.Length - 1, Math.Max(1, name.Length / LettersPerSlip));
        bool IsBegun(string candidate) => name != "" && candidate.StartsWith(name, StringComparison.OrdinalIgnoreCase);
        return candidates.Where(candidate => EditDistance(candidate, name) <= mostSlips).MinBy(candidate => EditDistance(candidate, name))
            ?? candidates.Where(IsBegun).MinBy(candidate => candidate.Length);
    }

    /// <summary>Edit distance without regard to case, where a swap of neighbours counts once.</summary>
    private static int EditDistance(string left, string right)
    {
        const int Compared = 64;
        string a = left[..Math.Min(left.Length, Compared)].ToUpperInvariant();
        string b = right[..Math.Min(right.Length, Compared)].ToUpperInvariant();
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }
        return cost[a.Length, b.Length];
    }
}
