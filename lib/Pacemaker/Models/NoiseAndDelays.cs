namespace Pacemaker.Models;

/// <summary>A parameter whose value switches noise or a delay off, and so has become a constant.</summary>
/// <param name="Value">That value.</param>
/// <param name="Refusal">The message, with its place, for what any other value would switch on.</param>
internal sealed record HeldOff(double Value, string Refusal);

/// <summary>
/// Noise and delays cannot act on the variables. A model may still have them where they are switched off, and a delay in its outputs.
/// </summary>
internal static class NoiseAndDelays
{
    /// <summary>The first noise term or delay in the expressions. Its name is its refusal.</summary>
    public static Expr? First(params IEnumerable<Expr> expressions) =>
        Graph.Nodes(expressions).Find(node => node.Op is Op.Noise or Op.Delay);

    public static bool HasNoise(Expr expression) => Graph.Nodes(expression).Exists(node => node.Op == Op.Noise);

    /// <summary>A quick test, before the quantities are written out.</summary>
    public static bool AreInQuantitiesOrOutputs(Equations equations) =>
        First(equations.Quantities.Concat(equations.Outputs).Select(definition => definition.Value)) is not null;

    public static void RequireNone(params IEnumerable<Expr> expressions)
    {
        if (First(expressions) is { } term)
        {
            throw new InputException(term.Name);
        }
    }

    /// <summary>As few parameters as will keep all noise and delays out of the dynamics, those that are zero by preference.</summary>
    /// <exception cref="InputException">Some term acts at the file's own values.</exception>
    public static Dictionary<string, HeldOff> Switches(Equations equations, NamedValues parameters)
    {
        Expr[] dynamics = [.. equations.Rates, .. equations.ResolvedResets];
        dynamics = First(dynamics) is null ? [] : Array.FindAll(dynamics, expression => First(expression) is not null);
        // An output's noise is held off too where that is possible, so that the output can be kept.
        Expr[] outputs = AreInQuantitiesOrOutputs(equations) ? equations.ResolvedOutputs : [];
        Expr? AtZero(string name) => parameters.Find(name) == 0 ? Expr.Zero : null;
        dynamics = [.. dynamics, .. outputs.Where(output => HasNoise(output) && First(Graph.Substitute([output], AtZero)) is null)];
        Expr[] Holding(IEnumerable<string> names)
        {
            Dictionary<string, Expr> values = names.ToDictionary(name => name, name => Expr.Constant(parameters[name]), Text.NameComparer);
            return Graph.Substitute(dynamics, values.GetValueOrDefault);
        }
        string[] used = [.. parameters.Names.Where(Graph.Symbols(dynamics).Contains).OrderBy(name => parameters[name] == 0)];
        RequireNone(Holding(used));

        string[] zeros = Array.FindAll(used, name => parameters[name] == 0);
        List<string> held = [.. First(Holding(zeros)) is null ? zeros : used];
        var switches = new Dictionary<string, HeldOff>(Text.NameComparer);
        foreach (string name in held.ToArray())
        {
            if (First(Holding(held.Where(other => other != name))) is { } term)
            {
                string refusal = $"{term.Name} They are switched off only while '{name}' stays at {parameters[name].Show()}.";
                switches[name] = new HeldOff(parameters[name], refusal);
            }
            else
            {
                held.Remove(name);
            }
        }
        return switches;
    }
}
