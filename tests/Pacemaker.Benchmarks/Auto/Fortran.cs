using System.Globalization;
using System.Text;

namespace Pacemaker.Benchmarks;

/// <summary>A model as AUTO's routines, with exact derivatives and each common subexpression computed once.</summary>
internal static class Fortran
{
    /// <summary>AUTO sees the problem scaled as the library does: each variable over its size, and each parameter as a fraction of its range.</summary>
    public static string Of(Model model, double[] sizes, ParameterRange[] ranges)
    {
        string[] state = [.. sizes.Select((_, i) => $"u({i + 1})")], parameters = [.. ranges.Select((_, k) => $"par({k + 1})")];
        Expr Scaled(string name)
        {
            int variable = model.Variables.IndexOfName(name), axis = Array.ConvertAll(ranges, range => range.Name).IndexOfName(name);
            return variable >= 0 ? sizes[variable] * Expr.Symbol(state[variable])
                : axis >= 0 ? ranges[axis].Low + ranges[axis].Width * Expr.Symbol(parameters[axis])
                : model[name];
        }
        Expr[] rates = [.. Graph.Substitute(model.Equations.Rates, Scaled).Select((rate, i) => 1 / sizes[i] * rate)];

        var body = new StringBuilder();
        var names = new Dictionary<Expr, string>();
        void Assign(Expr[] values, Func<int, string> target)
        {
            foreach (Expr node in Graph.Nodes(values).Where(node => !names.ContainsKey(node)))
            {
                string formula = Formula(node, Array.ConvertAll(node.Operands, operand => names[operand]));
                names[node] = node.Operands.Length == 0 ? formula : $"w{names.Count}";
                body.Append(node.Operands.Length == 0 ? "" : $"  {names[node]} = {formula}\n");
            }
            body.AppendJoin("", values.Select((value, k) => $"  {target(k)} = {names[value]}\n"));
        }
        Assign(rates, i => $"f({i + 1})");
        body.Append("  if (ijac == 0) return\n");
        Assign(Graph.Jacobian(rates, state), k => $"dfdu({k / state.Length + 1}, {k % state.Length + 1})");
        body.Append("  if (ijac == 1) return\n");
        Assign(Graph.Jacobian(rates, parameters), k => $"dfdp({k / parameters.Length + 1}, {k % parameters.Length + 1})");
        return $"""
            subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
              implicit double precision (w)
              integer :: ndim, icp(*), ijac
              double precision :: u(ndim), par(*), f(ndim), dfdu(ndim, ndim), dfdp(ndim, *)
            {body}end subroutine
            subroutine stpnt
            end subroutine
            """;
    }

    private static string Formula(Expr node, string[] x) => node.Op switch
    {
        Op.Constant => $"({node.Value.ToString("e17", CultureInfo.InvariantCulture).Replace('e', 'd')})",
        Op.Symbol => node.Name,
        Op.Add => $"{x[0]} + {x[1]}",
        Op.Subtract => $"{x[0]} - {x[1]}",
        Op.Multiply => $"{x[0]} * {x[1]}",
        Op.Divide => $"{x[0]} / {x[1]}",
        Op.Negate => $"-{x[0]}",
        Op.Power => $"{x[0]} ** {x[1]}",
        Op.Logistic => $"1 / (1 + exp(-{x[0]}))",
        Op.IfLess => $"merge({x[2]}, {x[3]}, {x[0]} < {x[1]})",
        Op.IfEqual => $"merge({x[2]}, {x[3]}, {x[0]} == {x[1]})",
        // The other functions have Fortran's names, which ignore case.
        _ => $"{node.Op}({string.Join(", ", x)})",
    };
}
