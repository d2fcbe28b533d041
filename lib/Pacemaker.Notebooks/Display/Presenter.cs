using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Data.Analysis;

namespace Pacemaker.Notebooks;

/// <summary>
/// Decides how a value looks. A result shows its <c>Plot()</c> or, failing that, its <c>Table()</c>, with its summary and warnings.
/// Those are any public extension methods of these names in this assembly whose other arguments are optional.
/// </summary>
internal static class Presenter
{
    private static readonly MethodInfo[] Plots = Extensions("Plot", typeof(Figure)), Tabulations = Extensions("Table", typeof(DataFrame));

    /// <summary>The types that show as a picture with words under it.</summary>
    public static IEnumerable<Type> PictureTypes => Plots.Select(Subject).Append(typeof(Figure)).Append(typeof(ScottPlot.Plot)).Distinct();

    /// <summary>Every type that has a look of its own.</summary>
    public static IEnumerable<Type> Types => typeof(Work).Assembly.GetExportedTypes()
        .Where(type => !type.IsEnum && !type.ContainsGenericParameters && !type.IsAssignableTo(typeof(Exception)) && !IsStatic(type))
        .Concat([typeof(Complex), typeof(Branch<Equilibrium>), typeof(Branch<Cycle>), typeof(Stretch<Equilibrium>), typeof(Stretch<Cycle>)])
        .SelectMany(type => new[] { type, typeof(IEnumerable<>).MakeGenericType(type) })
        .Concat(PictureTypes)
        .Concat(Tabulations.Select(Subject))
        .Concat([typeof(InteractiveFigure), typeof(Slider), typeof(DataFrame), typeof(XPlot.Plotly.PlotlyChart)])
        .Concat([typeof(Remark), typeof(NumericAnswer)])
        .Distinct();

    /// <summary>The figure that a value is, or that it shows.</summary>
    public static Figure? FigureOf(object value) => value as Figure ?? (value as InteractiveFigure)?.Figure ?? (Figure?)Apply(Plots, value);

    public static Figure? CaptionedFigure(object? value) =>
        (value as Figure ?? (value as InteractiveFigure)?.Figure) is { Id: not null } figure ? figure : null;

    /// <summary>A value as a PNG image, with the words that belong under it.</summary>
    public static (byte[] Png, Remark? Words) Picture(object value) => value switch
    {
        Slider slider => (slider.FirstPicture, null),
        InteractiveFigure chart => (chart.Figure.ToPng(), null),
        ScottPlot.Plot plot => (ScottPlotChart.Png(plot), null),
        Figure figure => (figure.ToPng(), Remark.Under(figure)),
        _ => PictureOfResult(value),
    };

    public static string Markup(object value) => value switch
    {
        Figure figure => figure.ToHtml(),
        InteractiveFigure chart => chart.ToHtml(),
        Slider slider => slider.ToHtml(),
        ClaimTable claims => claims.ToHtml(),
        Remark remark => remark.Markup,
        DataFrame table => TextTable.Of(table).ToHtml(),
        ScottPlot.Plot plot => Html.Image(ScottPlotChart.Png(plot), FigurePainter.PrintScale, "Plot"),
        XPlot.Plotly.PlotlyChart chart => PlotlyChart.Frame(chart),
        NamedValues values => Markup(values.Table()),
        _ when FigureOf(value) is { } figure => figure.ToHtml() + Html.Text(Summary(value)),
        _ when TableOf(value) is { } table => Html.Text(Summary(value)) + Markup(table),
        _ => Html.Text(Text(value)),
    };

    public static string Text(object value) => value switch
    {
        DataFrame table => TextTable.Of(table).ToString(),
        Complex or IEnumerable<Complex> => Tables.Describe(value),
        ClaimTable or NamedValues or Figure or Remark => value.ToString()!,
        ScottPlot.Plot or XPlot.Plotly.PlotlyChart => "A chart",
        _ when Plots.Any(plot => Subject(plot).IsInstanceOfType(value)) => Summary(value) is { Length: > 0 } summary ? summary : "A figure",
        _ when TableOf(value) is { } table => $"{Summary(value)}\n{Text(table)}".TrimStart('\n'),
        IEnumerable<object> items when items.Any() => string.Join('\n', items),
        IEnumerable<object> => Summary(value) is { Length: > 0 } reason ? reason : "none",
        _ => Summary(value) is { Length: > 0 } summary ? summary : Tables.Describe(value),
    };

    private static (byte[] Png, Remark? Words) PictureOfResult(object result)
    {
        Figure figure = FigureOf(result)!;
        return (figure.ToPng(), Remark.Joined(Remark.Under(figure), Remark.Plain(Summary(result))));
    }

    private static DataFrame? TableOf(object value) =>
        value is IEnumerable<object> items && !items.Any() ? null : (DataFrame?)Apply(Tabulations, value);

    private static string Summary(object value)
    {
        string text = value.ToString() is { } own && own != value.GetType().ToString() ? own : "";
        var warnings = value.GetType().GetProperty("Warnings")?.GetValue(value) as IEnumerable<object> ?? [];
        IEnumerable<string> all = warnings.Select(warning => $"{warning}");
        IEnumerable<string> unsaid = all.Where(warning => !text.Contains(warning, StringComparison.Ordinal));
        return text + string.Concat(unsaid.Select(warning => $"\nWarning: {warning}"));
    }

    private static bool IsStatic(Type type) => type.IsAbstract && type.IsSealed;

    private static Type Subject(MethodInfo method) => method.GetParameters()[0].ParameterType;

    private static bool IsParams(ParameterInfo parameter) => parameter.IsDefined(typeof(ParamArrayAttribute));

    private static MethodInfo[] Extensions(string name, Type result) => [.. typeof(Presenter).Assembly.GetExportedTypes()
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
        .Where(method => method.Name == name && method.ReturnType == result && !method.IsGenericMethod)
        .Where(method => method.IsDefined(typeof(ExtensionAttribute)))
        .Where(method => method.GetParameters().Skip(1).All(parameter => parameter.IsOptional || IsParams(parameter)))];

    private static object? Apply(MethodInfo[] methods, object value) =>
        methods.FirstOrDefault(method => Subject(method).IsInstanceOfType(value)) is { } chosen
            ? chosen.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [value, .. chosen.GetParameters().Skip(1).Select(Omitted)], null)
            : null;

    private static object Omitted(ParameterInfo parameter) =>
        IsParams(parameter) ? Array.CreateInstanceFromArrayType(parameter.ParameterType, 0) : Type.Missing;
}
