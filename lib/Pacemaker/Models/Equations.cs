using System.Collections.Concurrent;

namespace Pacemaker.Models;

/// <summary>A name and the expression that it stands for.</summary>
internal sealed record Definition(string Name, Expr Value);

/// <summary>A <c>global</c> line: when the condition passes through zero, variables take new values, all at once.</summary>
/// <param name="Direction">1 for rising, -1 for falling, 0 for either.</param>
/// <param name="Condition">The expression that is watched.</param>
/// <param name="Assignments">The variables and their new values.</param>
internal sealed record Reset(int Direction, Expr Condition, IReadOnlyList<Definition> Assignments)
{
    public IEnumerable<Expr> Expressions => Assignments.Select(assignment => assignment.Value).Prepend(Condition);
}

/// <summary>
/// A model without its numbers. Models that differ only in parameter values share one instance, and with it the compiled kernels.
/// </summary>
internal sealed class Equations
{
    public const string Time = "t";

    private readonly ConcurrentDictionary<string, Lazy<object>> cache = new();
    private readonly Dictionary<string, Expr> inlined = new(Text.NameComparer);

    /// <param name="written">The variables with their rates, which may name quantities.</param>
    /// <param name="parameters">The parameters' names. Time is among them once it is held.</param>
    /// <param name="quantities">The fixed quantities, each after those that it uses.</param>
    /// <param name="outputs">The <c>aux</c> quantities.</param>
    /// <param name="resets">The jumps in the state.</param>
    public Equations(
        IReadOnlyList<Definition> written,
        IReadOnlyList<string> parameters,
        IReadOnlyList<Definition> quantities,
        IReadOnlyList<Definition> outputs,
        IReadOnlyList<Reset>? resets = null)
    {
        (Written, Parameters, Quantities, Outputs, Resets) = (written, parameters, quantities, outputs, resets ?? []);
        Variables = [.. written.Select(variable => variable.Name)];
        Inputs = [.. Variables, parameters.HasName(Time) ? "(held time)" : Time];
        foreach (Definition quantity in quantities)
        {
            inlined[quantity.Name] = Graph.Substitute([quantity.Value], inlined.GetValueOrDefault)[0];
        }
        Rates = Resolve([.. written.Select(variable => variable.Value)]);
        UsesTime = Graph.Symbols([.. Rates, .. ResolvedResets]).Contains(TimeInput);
        HasJumps = Graph.Nodes(Rates).Exists(node => node.Op is Op.IfLess or Op.IfEqual or Op.Floor);
    }

    public IReadOnlyList<Definition> Written { get; }

    public IReadOnlyList<Definition> Quantities { get; }

    public IReadOnlyList<Definition> Outputs { get; }

    public IReadOnlyList<Reset> Resets { get; }

    public IReadOnlyList<string> Variables { get; }

    public IReadOnlyList<string> Parameters { get; }

    /// <summary>The variables, then time: the inputs of <see cref="RateKernel"/> and of the other kernels of a run.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>The last input. It is <c>t</c>, unless that is held as a parameter.</summary>
    public string TimeInput => Inputs[^1];

    public IEnumerable<string> QuantityNames => Quantities.Select(quantity => quantity.Name);

    /// <summary>The right-hand sides in terms of variables, parameters and time alone.</summary>
    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>Every expression of every reset, in terms of variables, parameters and time alone.</summary>
    public Expr[] ResolvedResets => Resolve([.. Resets.SelectMany(reset => reset.Expressions)]);

    /// <summary>The outputs in the same terms.</summary>
    public Expr[] ResolvedOutputs => Resolve([.. Outputs.Select(output => output.Value)]);

    public bool UsesTime { get; }

    public bool HasJumps { get; }

    public Kernel RateKernel => field ??= KernelOf("rates", () => Rates);

    /// <summary>The name, with as many underscores as keep it apart from those that are taken.</summary>
    public static string UnusedName(string name, IReadOnlyList<string> taken) =>
        taken.HasName(name) ? UnusedName(name + "_", taken) : name;

    /// <summary>Expressions in the <see cref="Inputs"/> and parameters, compiled once.</summary>
    public Kernel KernelOf(string key, Func<IReadOnlyList<Expr>> outputs) => Cached(key, () => new Kernel(outputs(), Inputs, Parameters));

    /// <summary>Expressions with the quantities written out and their removable singularities removed.</summary>
    public Expr[] Resolve(IReadOnlyList<Expr> expressions) =>
        RemovableSingularities.Remove(Graph.Substitute(expressions, inlined.GetValueOrDefault), Inputs);

    /// <summary>The equations without the products that these parameters, being zero, make zero.</summary>
    public Equations WithZero(IReadOnlyList<string> zeros) => Cached($"zero {string.Join(' ', zeros)}", () =>
    {
        // A quotient is cancelled afresh, since its ratio may have been 0/0 in these parameters.
        Expr[] asWritten = Graph.Substitute([.. Written.Select(rate => rate.Value)], inlined.GetValueOrDefault);
        Expr[] values = Graph.Substitute(asWritten, name => zeros.HasName(name) ? Expr.Zero : null);
        return values.SequenceEqual(asWritten) ? this : new Equations(AsRates(values), Parameters, Quantities, Outputs, Resets);
    });

    /// <summary>
    /// The equations in other parameters, with each symbol replaced everywhere. Rates and resets' assignments may then be adjusted.
    /// </summary>
    public Equations Substituted(
        IReadOnlyList<string> parameters,
        Func<string, Expr> replacement,
        Func<Definition, Definition>? adjustRate = null,
        Func<Definition, Definition>? adjustAssignment = null)
    {
        Expr Replaced(Expr expression) => Graph.Substitute([expression], replacement)[0];
        Definition[] Each(IEnumerable<Definition> definitions, Func<Definition, Definition>? adjust = null) =>
            [.. definitions.Select(old => old with { Value = Replaced(old.Value) }).Select(adjust ?? (same => same))];
        Reset Adjusted(Reset reset) => new(reset.Direction, Replaced(reset.Condition), Each(reset.Assignments, adjustAssignment));
        Reset[] resets = [.. Resets.Select(Adjusted)];
        return new Equations(Each(Written, adjustRate), parameters, Each(Quantities), Each(Outputs), resets);
    }

    /// <summary>The names, with every name that acts on them through a rate, a quantity or a reset. Nothing acts on a held name.</summary>
    public HashSet<string> Influences(IEnumerable<string> names, string? held = null)
    {
        var triggers = Resets.SelectMany(reset => reset.Assignments.Select(one => one with { Value = reset.Condition }));
        Definition[] all = [.. Written, .. Quantities, .. Resets.SelectMany(reset => reset.Assignments), .. triggers];
        ILookup<string, Expr> causes = all.Where(one => one.Name != held).ToLookup(one => one.Name, one => one.Value, Text.NameComparer);
        var found = new HashSet<string>(Text.NameComparer);
        var pending = new Stack<string>(names);
        while (pending.TryPop(out string? name))
        {
            foreach (string used in found.Add(name) ? Graph.Symbols(causes[name]) : [])
            {
                pending.Push(used);
            }
        }
        return found;
    }

    /// <summary>The variables with other right-hand sides.</summary>
    public Definition[] AsRates(IEnumerable<Expr> rates) => [.. Variables.Zip(rates, (name, rate) => new Definition(name, rate))];

    /// <summary>Builds something that depends on the equations alone, such as a kernel, once.</summary>
    public T Cached<T>(string key, Func<T> build) where T : class => (T)cache.GetOrAdd(key, _ => new Lazy<object>(build)).Value;
}
