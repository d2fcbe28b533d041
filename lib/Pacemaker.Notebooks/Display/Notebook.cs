using System.Globalization;

namespace Pacemaker.Notebooks;

/// <summary>Connects the library to a notebook.</summary>
public static class Notebook
{
    private static readonly Lazy<bool> Registered = new(RegisterFormatters);

    /// <summary>
    /// Makes a result that ends a cell draw itself, and makes numbers print the same in every locale. Call it in the first cell.
    /// </summary>
    public static void Setup()
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        _ = Registered.Value;
    }

    /// <summary>
    /// Shows a value where there is no notebook: a figure with an id is saved in <paramref name="folder"/> as <c>ID.png</c>,
    /// a slider is left out, and anything else is printed.
    /// </summary>
    public static void Show(object? value, string folder)
    {
        if (Presenter.CaptionedFigure(value) is { } figure)
        {
            string path = Path.Combine(folder, figure.Id + ".png");
            figure.Save(path);
            Console.WriteLine($"Wrote {path}");
        }
        else if (value is not (null or Figure or InteractiveFigure or Slider))
        {
            Console.WriteLine(Presenter.Text(value));
        }
    }

    // The kernel is reached by name, so that this library outlives it.
    private static bool RegisterFormatters()
    {
        Type? formatter = Type.GetType("Microsoft.DotNet.Interactive.Formatting.Formatter, Microsoft.DotNet.Interactive.Formatting");
        var register = formatter?.GetMethod("Register", [typeof(Type), typeof(Action<object, TextWriter>), typeof(string)]);
        var prefer = formatter?.GetMethod("SetPreferredMimeTypesFor", [typeof(Type), typeof(string[])]);
        if (register is null || prefer is null)
        {
            return false;
        }
        foreach (Type type in Presenter.Types)
        {
            register.Invoke(null, [type, (Action<object, TextWriter>)((value, writer) => writer.Write(Presenter.Markup(value))), "text/html"]);
            register.Invoke(null, [type, (Action<object, TextWriter>)((value, writer) => writer.Write(value)), "text/plain"]);
            prefer.Invoke(null, [type, (string[])["text/html"]]);
        }
        return true;
    }
}
