namespace Pacemaker.Integration;

/// <summary>What the steppers need to know of the rates besides their values. Each is worked out once for a set of equations.</summary>
internal static class RateAnalysis
{
    private enum Degree { Constant, Linear, Other }

    /// <summary>
    /// The variables of any linear part with constant coefficients that nothing else drives. Once they decay, they do so for good.
    /// </summary>
    public static bool[] FreeLinearVariables(Equations equations) => equations.Cached("free linear variables", () =>
    {
        Degree[] degrees = Graph.Fold<Degree>(equations.Rates, (node, x) => node.Op switch
        {
            Op.Symbol => equations.Inputs.HasName(node.Name) ? Degree.Linear : Degree.Constant,
            _ when Array.TrueForAll(x, degree => degree == Degree.Constant) => Degree.Constant,
            Op.Add or Op.Subtract or Op.Negate => x.Max(),
            Op.Multiply when x.Min() == Degree.Constant => x.Max(),
            Op.Divide when x[1] == Degree.Constant => x[0],
            _ => Degree.Other,
        });
        HashSet<string>[] uses = [.. equations.Rates.Select(rate => Graph.Symbols(rate))];
        var driven = equations.Inputs.Where((_, i) => i == degrees.Length || degrees[i] == Degree.Other).ToHashSet(Text.NameComparer);
        for (int before = 0; before < driven.Count;)
        {
            before = driven.Count;
            driven.UnionWith(equations.Variables.Where((_, i) => uses[i].Any(driven.Contains)));
        }
        return equations.Variables.Select(name => !driven.Contains(name)).ToArray();
    });

    /// <summary>The entries of the Jacobian that are not zero, since a large model has few. The last column is for time.</summary>
    public static SparseJacobian Jacobian(Equations equations) => equations.Cached("sparse jacobian", () =>
    {
        int n = equations.Variables.Count;
        Expr[] entries = Graph.Jacobian(equations.Rates, equations.Inputs);
        int[] used = [.. Enumerable.Range(0, entries.Length).Where(k => k == 0 || !entries[k].Is(0))];
        (int Row, int Column)[] places = [.. used.Select(k => Math.DivRem(k, n + 1))];
        var kernel = new Kernel([.. used.Select(k => entries[k])], equations.Inputs, equations.Parameters);
        return new SparseJacobian(kernel, places, new SparseLu.Pattern(n, places.Where(place => place.Column < n)));
    });

    /// <summary>The derivatives of the rates with respect to the variables, row by row, at time 0.</summary>
    public static double[] JacobianAt(Model model, ReadOnlySpan<double> state)
    {
        (SparseJacobian sparse, int n) = (Jacobian(model.Equations), model.Dimension);
        double[] entries = new double[sparse.Places.Length], matrix = new double[n * n];
        Flow.Bind(sparse.Kernel, model)(0, state, entries);
        foreach ((int k, (int row, int column)) in sparse.Places.Index().Where(entry => entry.Item.Column < n))
        {
            matrix[row * n + column] = entries[k];
        }
        return matrix;
    }
}

/// <summary>A kernel for some entries of a Jacobian, their places, and the plan for factoring a matrix with that pattern.</summary>
internal sealed record SparseJacobian(Kernel Kernel, (int Row, int Column)[] Places, SparseLu.Pattern Pattern);
