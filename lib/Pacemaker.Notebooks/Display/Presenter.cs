using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>
/// Decides how a value looks. A result shows its summary and warnings, then its <c>Plot()</c> or, failing that, its <c>Table()</c>:
/// any public extension method of that name in this assembly whose other arguments are optional.
/// </summary>
internal static class Presenter
{
    private static readonly MethodInfo[] Plots = Extensions("Plot", typeof(Figure)), Tabulations = Extensions("Table", typeof(DataFrame));

    public static IEnumerable<Type> Types => typeof(Work).Assembly.GetExportedTypes()
        .Where(type => !type.IsEnum && !type.ContainsGenericParameters && !type.IsAssignableTo(typeof(Exception)) && !(type.IsAbstract && type.IsSealed))
        .Concat([typeof(Complex), typeof(Branch<Equilibrium>), typeof(Branch<Cycle>), typeof(Stretch<Equilibrium>), typeof(Stretch<Cycle>)])
        .SelectMany(type => new[] { type, typeof(IEnumerable<>).MakeGenericType(type) })
        .Concat(Plots.Concat(Tabulations).Select(Subject))
        .Concat([typeof(Figure), typeof(InteractiveFigure), typeof(Slider), typeof(DataFrame), typeof(ClaimTable)])
        .Distinct();

    public static Figure? CaptionedFigure(object? value) =>
        (value as Figure ?? (value as InteractiveFigure)?.Figure) is { Id: not null } figure ? figure : null;

    public static string Markup(object value) => value switch
    {
        Figure figure => Html.Of(figure),
        InteractiveFigure chart => chart.ToHtml(),
        Slider slider => slider.ToHtml(),
        DataFrame table => Html.Of(table),
        ClaimTable claims => Html.Table(ClaimTable.Header, claims.Claims.Select(ClaimTable.Row)),
        Complex or IEnumerable<Complex> => Html.Text(Tables.Describe(value)),
        NamedValues values => Html.Of(values.Table()),
        IEnumerable<object> items when !items.Any() => Html.Text(Summary(value) is { Length: > 0 } reason ? reason : "none"),
        _ when (Apply(Plots, value) ?? Apply(Tabulations, value)) is { } view =>
            (Summary(value) is { Length: > 0 } summary ? Html.Text(summary) : "") + Markup(view),
        IEnumerable<object> items => Html.Text(string.Join('\n', items)),
        _ => Html.Text(Summary(value)),
    };

    public static string Text(object value) => value switch
    {
        DataFrame table => table.Rows.Count <= 60 ? table.ToCsv() : $"{table.Head(10).ToCsv()}... {table.Rows.Count} rows",
        _ when Summary(value) is { Length: > 0 } summary => summary,
        _ => Apply(Tabulations, value) is { } table ? Text(table) : Tables.Describe(value),
    };

    private static string Summary(object value)
    {
        string text = value.ToString() is { } own && own != value.GetType().ToString() ? own : "";
        var warnings = value.GetType().GetProperty("Warnings")?.GetValue(value) as IEnumerable<string> ?? [];
        return text + string.Concat(warnings.Where(warning => !text.Contains(warning, StringComparison.Ordinal)).Select(warning => $"\nWarning: {warning}"));
    }

    private static Type Subject(MethodInfo method) => method.GetParameters()[0].ParameterType;

    private static bool IsParams(ParameterInfo parameter) => parameter.IsDefined(typeof(ParamArrayAttribute));

    private static MethodInfo[] Extensions(string name, Type result) => [.. typeof(Presenter).Assembly.GetExportedTypes()
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
        .Where(method => method.Name == name && method.ReturnType == result && !method.IsGenericMethod && method.IsDefined(typeof(ExtensionAttribute))
            && method.GetParameters().Skip(1).All(parameter => parameter.IsOptional || IsParams(parameter)))];

    private static object? Apply(MethodInfo[] methods, object value) =>
        methods.FirstOrDefault(method => Subject(method).IsInstanceOfType(value)) is { } chosen
            ? chosen.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [value, .. chosen.GetParameters().Skip(1).Select(Omitted)], null)
            : null;

    private static object Omitted(ParameterInfo parameter) =>
        IsParams(parameter) ? Array.CreateInstanceFromArrayType(parameter.ParameterType, 0) : Type.Missing;
}
