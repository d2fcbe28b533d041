namespace Pacemaker.Models;

/// <summary>Bounds on what is read, far above any real model, so that a wrong file is refused at once.</summary>
internal static class Limits
{
    /// <summary>Bytes in a file, and characters in a model once its arrays, tables and included files are written out.</summary>
    public const int TextLength = 4_000_000;

    public const int Nesting = 100;

    public const int ArrayLength = 10_000;

    public const int TablePoints = 100_000_000;

    /// <summary>Tables' files and included files together.</summary>
    public const int Files = 200;

    public const int IncludeNesting = 10;

    public const int Variables = 5_000;

    /// <summary>Parameters, quantities, functions and outputs together.</summary>
    public const int Names = 20_000;

    /// <summary>Operations, once functions and sums are written out.</summary>
    public const int Operations = 500_000;
}
