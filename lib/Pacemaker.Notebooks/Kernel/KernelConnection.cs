using System.Reflection;

namespace Pacemaker.Notebooks;

/// <summary>
/// Teaches .NET Interactive to show results and to watch work. The kernel is reached by name, so that this library outlives it.
/// </summary>
internal static class KernelConnection
{
    private const string HtmlType = "text/html", PngType = "image/png", TextType = "text/plain";

    /// <summary>False where there is no kernel.</summary>
    public static bool Open()
    {
        Type? formatter = Type.GetType("Microsoft.DotNet.Interactive.Formatting.Formatter, Microsoft.DotNet.Interactive.Formatting");
        MethodInfo? register = formatter?.GetMethod("Register", [typeof(Type), typeof(Action<object, TextWriter>), typeof(string)]);
        MethodInfo? prefer = formatter?.GetMethod("SetPreferredMimeTypesFor", [typeof(Type), typeof(string[])]);
        if (register is null || prefer is null)
        {
            return false;
        }
        void Register(Type type, string mimeType, Func<object, string> format) =>
            register.Invoke(null, [type, (Action<object, TextWriter>)((value, writer) => writer.Write(format(value))), mimeType]);
        foreach (Type type in Presenter.Types)
        {
            Register(type, HtmlType, Presenter.Markup);
            Register(type, TextType, Presenter.Text);
            string[] mimeTypes = MimeTypesOf(type);
            if (mimeTypes.Contains(PngType))
            {
                Register(type, PngType, Picture);
            }
            prefer.Invoke(null, [type, mimeTypes]);
        }
        if (RunningCell.Current is not null)
        {
            ErrorDisplay.MessageOnly = true;
            Work.Ambient = () => RunningCell.Current?.Watch();
            // A failed cell takes no further output, so its bar must go while the error is still on its way.
            AppDomain.CurrentDomain.FirstChanceException += (_, thrown) =>
            {
                RunningCell.Current?.HideProgress();
                Notebook.Stopped = (thrown.Exception as CancelledException)?.Settled ?? Notebook.Stopped;
            };
        }
        return true;
    }

    /// <summary>Every viewer keeps an image and plain text. A picture has no HTML beside it, which would store it twice.</summary>
    private static string[] MimeTypesOf(Type type)
    {
        if (type == typeof(Slider) || type == typeof(InteractiveFigure))
        {
            return [HtmlType, PngType, TextType];
        }
        return Presenter.PictureTypes.Contains(type) ? [PngType, TextType] : [HtmlType, TextType];
    }

    private static string Picture(object value)
    {
        var (png, words) = Presenter.Picture(value);
        if (words is not null)
        {
            RunningCell.Current?.ShowAfter(value, words);
        }
        return Convert.ToBase64String(png);
    }
}
