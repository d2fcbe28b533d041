namespace Pacemaker.Tests;

/// <summary>Small models from the textbooks, which several test classes share.</summary>
internal static class Examples
{
    public static readonly Model Cell = SmoothMuscle.Dimensionless;

    /// <summary>r' = r(p - r^2), and the angle turns at the rate 2.</summary>
    public static readonly Model Hopf = Of("par p=1; x'=(p-x^2-y^2)*x-2*y; y'=2*x+(p-x^2-y^2)*y; init x=0.5");

    public static readonly Model Rossler = Of("par a=0.2, b=0.2, c=2; x'=-y-z; y'=x+a*y; z'=b+z*(x-c); init x=1");

    public static readonly Model Lorenz = Of("par r=1, s=10; x'=s*(y-x); y'=r*x-y-x*z; z'=x*y-8*z/3; init x=1, y=1, z=1");

    public static readonly Model MorrisLecar = Of(
        "par I=0, phi=0.067; v'=(I-2*(v+60)-8*w*(v+84)-2*(1+tanh((v+1.2)/18))*(v-120))/20; w'=phi*(0.5*(1+tanh((v-12)/17.4))-w)*cosh((v-12)/34.8); init v=-60");

    public static Model Of(string lines) => Model.Parse(lines.Replace("; ", "\n"));

    public static string Kinds(IEnumerable<SpecialPoint> points) => string.Join(' ', points.Select(point => point.Kind));

    /// <summary>The count by Newton's method and simulation alone, with no continuation.</summary>
    public static Census Examined(Model model)
    {
        var (equilibria, cycles) = (model.Equilibria(), model.Cycles());
        return new(equilibria.Count(e => e.IsStable), equilibria.Count(e => !e.IsStable), cycles.Count(c => c.IsStable), cycles.Count(c => !c.IsStable));
    }
}
