namespace Pacemaker.Models;

/// <summary>What the names in an expression mean.</summary>
internal sealed record Scope
{
    /// <summary>A function's arguments or an array's index. They hide the model's names.</summary>
    public Dictionary<string, Expr> Local { get; init; } = new(Text.NameComparer);

    public Dictionary<string, Expr> Global { get; } = new(Text.NameComparer);

    /// <summary>The values of the <c>number</c> names, for indices.</summary>
    public Dictionary<string, Expr> Constants { get; } = new(Text.NameComparer);

    public Dictionary<string, UserFunction> Functions { get; } = new(Text.NameComparer);

    /// <summary>Lists of names in the order of the file, along which <c>shift</c> moves.</summary>
    public List<IReadOnlyList<string>> Sequences { get; } = [];

    /// <summary>The <c>aux</c> names, which formulas cannot use.</summary>
    public HashSet<string> Outputs { get; } = new(Text.NameComparer);

    /// <summary>The formulas of tables, which must prove free of the variables once the quantities are known.</summary>
    public List<(Statement Text, Expr Value)> TableFormulas { get; } = [];

    public bool Defines(string name) => Local.ContainsKey(name) || Global.ContainsKey(name) || Functions.ContainsKey(name);

    public Expr Value(Statement name)
    {
        if ((Local.GetValueOrDefault(name.Text) ?? Global.GetValueOrDefault(name.Text)) is { } value)
        {
            return value;
        }
        if (name.Text.IsSameName("pi"))
        {
            return Math.PI;
        }
        throw name.Error(name.Text switch
        {
            _ when Outputs.Contains(name.Text) => $"{name} is an aux quantity, which formulas cannot use. Define it without 'aux' as well.",
            _ when Functions.ContainsKey(name.Text) => $"{name} is a function, and needs its arguments.",
            _ => Text.Unknown("variable, parameter or quantity", name.Text, Local.Keys.Concat(Global.Keys)),
        });
    }

    public Expr Shifted(Statement name, double by)
    {
        foreach (IReadOnlyList<string> sequence in Sequences)
        {
            if (sequence.IndexOfName(name.Text) is >= 0 and int start)
            {
                return start + by >= 0 && start + by < sequence.Count
                    ? Global[sequence[start + (int)by]]
                    : throw name.Error($"There is nothing {by.Show()} places after {name}.");
            }
        }
        throw name.Error($"shift needs a variable, a parameter or a fixed quantity, not {name}.");
    }
}
