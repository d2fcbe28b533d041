namespace Pacemaker.Models;

/// <summary>XPPAUT's functions, in terms of the graph's operations.</summary>
internal static class BuiltInFunctions
{
    private static readonly Op[] Direct =
        [Op.Exp, Op.Log, Op.Sqrt, Op.Sin, Op.Cos, Op.Tan, Op.Asin, Op.Acos, Op.Atan, Op.Sinh, Op.Cosh, Op.Tanh, Op.Erf, Op.Abs];

    public static IEnumerable<string> Names => Direct.Select(op => op.ToString().ToLowerInvariant())
        .Concat(["ln", "log10", "erfc", "heav", "sign", "flr", "ceil", "atan2", "min", "max", "mod"]);

    /// <summary>The number of arguments and the function, or null for an unknown name.</summary>
    public static (int Arity, Func<Expr[], Expr> Apply)? Find(string name) => name.ToUpperInvariant() switch
    {
        "LN" => (1, x => Expr.Make(Op.Log, x)),
        "LOG10" => (1, x => Expr.Make(Op.Log, x) / Math.Log(10)),
        "ERFC" => (1, x => 1 - Expr.Make(Op.Erf, x)),
        "HEAV" => (1, x => Expr.IfLess(x[0], 0, 0, 1)),
        "SIGN" => (1, x => Expr.IfLess(x[0], 0, -1, Expr.IfLess(0, x[0], 1, 0))),
        "FLR" => (1, x => Expr.Make(Op.Floor, x)),
        "CEIL" => (1, x => -Expr.Make(Op.Floor, -x[0])),
        "ATAN2" => (2, x => Expr.Make(Op.Atan2, x)),
        "MIN" => (2, x => Expr.IfLess(x[1], x[0], x[1], x[0])),
        "MAX" => (2, x => Expr.IfLess(x[0], x[1], x[1], x[0])),
        "MOD" => (2, x => Expr.Modulo(x[0], Expr.Abs(x[1]))),
        _ => Array.Find(Direct, op => op.ToString().IsSameName(name)) is not Op.Constant and Op op
            ? (1, x => Expr.Make(op, x))
            : null,
    };

    /// <summary>What a function that is not supported stands for, or null.</summary>
    public static string? Refused(string name) => name.ToUpperInvariant() switch
    {
        "DEL_SHFT" => "Delays",
        "BESSELJ" or "BESSELY" or "BESSELI" or "LGAMMA" => "Bessel and gamma functions",
        _ => null,
    };
}
