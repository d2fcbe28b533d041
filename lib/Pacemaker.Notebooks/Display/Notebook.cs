using System.Globalization;

namespace Pacemaker.Notebooks;

/// <summary>Connects the library to a notebook.</summary>
public static class Notebook
{
    private static readonly Lazy<bool> Connected = new(Connect);
    private static int unnamed;

    /// <summary>
    /// What was settled of the diagram that Stop last interrupted. A stopped cell shows nothing, so end the next one with this.
    /// </summary>
    public static object? Stopped { get; internal set; }

    /// <summary>
    /// Call it in the first cell. A result that ends a cell then draws itself,
    /// long work shows its progress and heeds the editor's Stop button,
    /// a model's warnings are printed when it is read, an error shows its message alone, and numbers print the same in every locale.
    /// </summary>
    public static void Setup()
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        _ = Connected.Value;
    }

    /// <summary>A result, a table or a list of results as HTML, just as a notebook shows it. It needs no kernel.</summary>
    public static string ToHtml(this object result) => Presenter.Markup(result);

    /// <summary>
    /// Shows a value where there is no notebook. Words are printed, and pictures are saved in <paramref name="folder"/>:
    /// a figure with an id as <c>ID.png</c>, any other as <c>figure-N.png</c>, and a slider as <c>figure-N.html</c>.
    /// </summary>
    public static void Show(object? value, string folder)
    {
        void Save(string? id, string extension, Action<string> write)
        {
            string path = Path.Combine(folder, (id ?? $"figure-{Interlocked.Increment(ref unnamed)}") + extension);
            write(path);
            Console.WriteLine($"Wrote {path}");
        }
        object? shown = value is InteractiveFigure chart ? chart.Figure : value;
        if (shown is Slider slider)
        {
            Save(id: null, ".html", slider.Save);
        }
        else if (shown is not null && Presenter.PictureTypes.Any(type => type.IsInstanceOfType(shown)))
        {
            var (png, words) = Presenter.Picture(shown);
            Save((shown as Figure)?.Id, ".png", path => AtomicFile.Write(path, png));
            Console.Write(words is null ? "" : words.Text + Environment.NewLine);
        }
        else if (shown is not null)
        {
            Console.WriteLine(Presenter.Text(shown));
        }
    }

    private static bool Connect()
    {
        static string Line(string warning) => $"Warning: {warning}{Environment.NewLine}";
        Model.ReadWithWarnings += model => Console.Write(string.Concat(model.Warnings.Select(Line)));
        return KernelConnection.Open();
    }
}
