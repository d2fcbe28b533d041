namespace Pacemaker.Cli;

/// <summary>A block of C# that is folded into a <c>details</c> element.</summary>
/// <param name="Cell">The cell of prose that holds it.</param>
/// <param name="Code">The C#.</param>
/// <param name="End">Where the block ends in the cell's source.</param>
internal sealed record WorkedAnswer(Cell Cell, string Code, int End);
