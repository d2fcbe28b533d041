namespace Pacemaker.Models;

/// <summary>
/// A kernel's exponentials under <see cref="Rounding.Quick"/>. One that is a modest multiple of another, or of its square or fourth power,
/// is made from it.
/// </summary>
internal sealed class Exponentials
{
    // Each squaring doubles the rounding error.
    private const int MostSquarings = 2;

    // The logarithm of the largest factor. A shared value overflows and underflows that much too soon.
    private const double LargestShift = 16;

    private readonly Func<Expr, bool> varies;
    private readonly ILookup<Expr, Line> linesIn;

    /// <param name="arguments">Those of all the exponentials that may share.</param>
    /// <param name="varies">Whether a node depends on an input.</param>
    public Exponentials(IEnumerable<Expr> arguments, Func<Expr, bool> varies)
    {
        this.varies = varies;
        linesIn = arguments.Select(AsLine).ToLookup(line => line.X);
    }

    /// <summary>An exponential of its own, whose excess over 1 is accurate.</summary>
    public Exponential Own(Expr argument, double largest)
    {
        Line line = AsLine(argument);
        return Exponential.OfLine(line.Rate, line.X, line.Offset, largest);
    }

    /// <summary>An exponential that is made from its slowest relative, which may be itself.</summary>
    public Exponential Shared(Expr argument)
    {
        Line line = AsLine(argument);
        for (int squarings = MostSquarings; squarings >= 0; squarings--)
        {
            int power = 1 << squarings;
            foreach (Line root in linesIn[line.X].Where(root => line.Rate.Equals(power * root.Rate)))
            {
                if (line.Offset - power * root.Offset is { IsConstant: true, Value: > -LargestShift and < LargestShift } shift)
                {
                    return Exponential.OfLine(root.Rate, root.X, root.Offset).Squared(squarings).Times(Math.Exp(shift.Value));
                }
            }
        }
        return Exponential.OfLine(line.Rate, line.X, line.Offset);
    }

    private Line AsLine(Expr argument)
    {
        var line = new Line(1, argument, 0);
        while (OuterLine(line.X) is { } outer)
        {
            line = new Line(line.Rate * outer.Rate, outer.X, line.Rate * outer.Offset + line.Offset);
        }
        return line;
    }

    private Line? OuterLine(Expr node) => node.Op switch
    {
        Op.Negate => new Line(-1, node[0], 0),
        Op.Multiply when !varies(node[0]) => new Line(node[0], node[1], 0),
        Op.Multiply when !varies(node[1]) => new Line(node[1], node[0], 0),
        Op.Add when !varies(node[0]) => new Line(1, node[1], node[0]),
        Op.Add when !varies(node[1]) => new Line(1, node[0], node[1]),
        Op.Subtract when !varies(node[0]) => new Line(-1, node[1], node[0]),
        Op.Subtract when !varies(node[1]) => new Line(1, node[0], -node[1]),
        _ => null,
    };

    /// <summary>Rate * X + Offset, where only X varies.</summary>
    private sealed record Line(Expr Rate, Expr X, Expr Offset);
}
