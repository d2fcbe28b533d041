namespace Pacemaker.Cli;

/// <summary>Pieces of the tool's messages.</summary>
internal static class Wording
{
    /// <summary>As in "1 figure" and "2 figures".</summary>
    public static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
