namespace Pacemaker.Models;

/// <summary>A function of the model. Its body is read when it is first needed, so functions may come in any order.</summary>
internal sealed class UserFunction(Statement name, IReadOnlyList<string> arguments, Func<Scope, Expr[], Expr> read)
{
    private Expr? body;
    private int size;
    private bool isBeingRead;

    public UserFunction(Statement name, IReadOnlyList<string> arguments, Statement formula)
        : this(name, arguments, (scope, _) => new ExpressionParser(formula, scope).Parse())
    {
    }

    public int Arity => arguments.Count;

    public Expr Body(Scope scope)
    {
        if (body is null)
        {
            if (isBeingRead)
            {
                throw name.Error($"The function {name} calls itself, directly or through others.");
            }
            isBeingRead = true;
            Scope inside = scope with { Local = arguments.ToDictionary(argument => argument, Placeholder, Text.NameComparer) };
            body = read(inside, [.. arguments.Select(Placeholder)]);
            size = Graph.Nodes(body).Count;
        }
        return body;
    }

    public Expr Apply(Scope scope, IReadOnlyList<Expr> values)
    {
        Expr pattern = Body(scope);
        name.Source.Tally.Operations += size;
        return Graph.Substitute([pattern], symbol => symbol[0] == '(' ? values[arguments.IndexOfName(symbol[1..])] : null)[0];
    }

    // No name of the model starts with a bracket, so a function that this one calls still sees the names that its arguments hide.
    private static Expr Placeholder(string argument) => Expr.Symbol("(" + argument);
}
