using System.Buffers.Binary;
using System.Text.Json;

namespace Pacemaker.Notebooks;

/// <summary>
/// Pictures that the reader scrubs through or plays. They are all in the stored output, so it needs no kernel and no network.
/// Where scripts are not allowed, as on GitHub, it shows its first picture.
/// </summary>
public sealed class Slider
{
    private const int MostFrames = 500;

    // Every frame is stored in the notebook, so they are drawn at the screen's resolution and no finer.
    private const float Scale = 1;

    // Scripts sit in attributes, since notebook front ends do not all run script elements.
    private const string ShowFrame = """
        const slider = this.closest('div'), image = slider.querySelector('img');
        const [label, picture] = JSON.parse(slider.dataset.frames)[this.value];
        slider.first ??= image.src;
        slider.querySelector('output').textContent = label;
        image.src = picture || slider.first;
        """;

    private const string Play = """
        const range = this.closest('div').querySelector('input');
        const step = () => {
          if (!this.isConnected) clearInterval(this.timer);
          range.value = (+range.value + 1) % (+range.max + 1);
          range.oninput();
        };
        this.timer = this.timer ? clearInterval(this.timer) : setInterval(step, 160);
        this.textContent = this.timer ? 'Pause' : 'Play';
        """;

    private readonly (string Label, byte[] Png, string Columns)[] frames;

    private Slider((string Label, byte[] Png, string Columns)[] frames) => this.frames = frames;

    internal byte[] FirstPicture => frames[0].Png;

    /// <summary>Draws a picture at each of <paramref name="count"/> equally spaced values of a parameter, on all cores.</summary>
    public static Slider Over(ParameterRange range, Func<double, Figure> draw, int count = 16) =>
        Of(range.Values(Allowed(count)), value => (Label(range, value), draw(value)));

    /// <summary>An animation: one labelled picture for each item.</summary>
    public static Slider Of<T>(IEnumerable<T> items, Func<T, (string Label, Figure Figure)> draw)
    {
        T[] all = [.. items];
        Allowed(all.Length);
        return new Slider(Work.InParallel(all, item =>
        {
            var (label, figure) = draw(item);
            byte[] png = FigurePainter.Png(figure.Frame, Scale);
            return (label, png, Columns(figure, png));
        }));
    }

    /// <summary>Writes the slider as a page that stands alone.</summary>
    public void Save(string path) => AtomicFile.Write(path, Html.Page(ToString(), ToHtml()));

    /// <inheritdoc/>
    public override string ToString() => $"{frames.Length} pictures, from {frames[0].Label} to {frames[^1].Label}";

    /// <summary>The slider as HTML that needs no other file.</summary>
    public string ToHtml()
    {
        // The first picture is stored once, in the image itself.
        string Source(int i) => i == 0 ? "" : Html.DataUrl(frames[i].Png);
        string stored = string.Join(',', frames.Select((frame, i) => $"[{JsonSerializer.Serialize(frame.Label)},\"{Source(i)}\"]"));
        return $"<div class=\"pacemaker-slider\" data-columns=\"{frames[0].Columns}\" data-frames=\"[{Html.Escape(stored)}]\">"
            + $"{Html.Image(frames[0].Png, Scale, ToString())}<p>"
            + $"<button type=\"button\" style=\"width:5em\" onclick=\"{Html.Escape(Play)}\">Play</button> "
            + $"<input type=\"range\" aria-label=\"Picture\" min=\"0\" max=\"{frames.Length - 1}\" value=\"0\" "
            + "style=\"display:inline-block;width:24em;max-width:60%;vertical-align:middle\" "
            + $"oninput=\"{Html.Escape(ShowFrame)}\"> "
            + $"<output style=\"display:inline\">{Html.Escape(frames[0].Label)}</output></p></div>";
    }

    internal static string Label(ParameterRange range, double value) => $"{range.Name} = {value.Show(5)}";

    internal static int Allowed(int count) =>
        count is >= 2 and <= MostFrames ? count : throw new InputException($"A slider needs from 2 to {MostFrames} pictures, not {count}.");

    /// <summary>The shares of the width of a row of panels, which a narrow page may cut apart. A legend would be cut too.</summary>
    private static string Columns(Figure figure, byte[] png)
    {
        var places = figure.Frame.Place(0, 0, 1, 1).ToArray();
        const int HeightOffset = 20;
        int height = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(HeightOffset));
        bool hasLegend = height > Math.Ceiling(figure.Frame.PageSize.Height * Scale) + 1;
        return hasLegend || places.Any(place => place.Top > 0) ? "1" : string.Join(' ', places.Select(place => place.Width.Show(4)));
    }
}
