namespace Pacemaker.Solutions;

/// <summary>What each <see cref="ScaledField"/> of one model and free parameters shares. Scales and ranges are its constants.</summary>
/// <param name="Kernel">Gives the rates, then the distinct entries of their Jacobian.</param>
/// <param name="Rows">Which output holds each entry of the Jacobian.</param>
/// <param name="Dependencies">For each rate, the unknowns on which it depends.</param>
/// <param name="StagePattern">For collocation.</param>
/// <param name="Tape">For higher derivatives.</param>
/// <param name="Operations">The work of the kernel at one point.</param>
internal sealed record ScaledEquations(
    Kernel Kernel, int[] Rows, int[][] Dependencies, Lazy<StagePattern> StagePattern, Lazy<Tape> Tape, double Operations)
{
    public static ScaledEquations Compile(Equations equations, ParameterRange[] ranges, bool[] logarithms)
    {
        string[] free = Array.ConvertAll(ranges, range => range.Name);
        static Expr Size(string name) => Expr.Symbol("size of " + name);
        static Expr Low(string name) => Expr.Symbol("low of " + name);
        Expr? InModelUnits(string name)
        {
            Expr stretched = Size(name) * Expr.Symbol(name);
            if (free.IndexOfName(name) is >= 0 and int k)
            {
                return ranges[k].IsLogarithmic ? Low(name) * Expr.Make(Op.Exp, stretched) : Low(name) + stretched;
            }
            int variable = equations.Variables.IndexOfName(name);
            return variable < 0 ? null : logarithms[variable] ? Size(name) * Expr.Make(Op.Exp, Expr.Symbol(name)) : stretched;
        }
        Expr InThisField(Expr rate, int i) =>
            (logarithms[i] ? rate * Expr.Make(Op.Exp, -Expr.Symbol(equations.Variables[i])) : rate) / Size(equations.Variables[i]);
        Expr[] rates = [.. Graph.Substitute(equations.Rates, InModelUnits).Select(InThisField)];
        string[] unknowns = [.. equations.Variables, .. free];
        string[] fixedValues =
        [
            .. equations.Parameters, .. equations.Variables.Select(name => Size(name).Name),
            .. free.Select(name => Low(name).Name), .. free.Select(name => Size(name).Name),
        ];
        // Equal entries of the Jacobian, its zeros above all, are computed and stored once.
        Expr[] jacobian = Graph.Jacobian(rates, unknowns);
        Expr[] outputs = [.. rates, .. jacobian.Distinct()];
        Dictionary<Expr, int> rows = outputs.Index().Skip(rates.Length).ToDictionary(entry => entry.Item, entry => entry.Index);
        static int[] Nonzero(Expr[] row) => [.. Enumerable.Range(0, row.Length).Where(j => !row[j].Is(0))];
        int[][] dependencies = [.. jacobian.Chunk(unknowns.Length).Select(Nonzero)];
        return new ScaledEquations(
            new Kernel(outputs, unknowns, fixedValues, Kernel.NativeWidth),
            Array.ConvertAll(jacobian, entry => rows[entry]),
            dependencies,
            new Lazy<StagePattern>(() => new StagePattern(dependencies, sides: unknowns.Length + 2)),
            new Lazy<Tape>(() => new Tape(rates, [.. unknowns, .. fixedValues])),
            Graph.Nodes(outputs).Count + outputs.Length);
    }
}
