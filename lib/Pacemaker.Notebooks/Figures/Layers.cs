namespace Pacemaker.Notebooks;

/// <summary>One thing drawn in a panel. Its coordinates decide the automatic limits.</summary>
internal abstract record Layer(double[] X, double[] Y)
{
    public double[]? Z { get; init; }

    public Ink Ink { get; init; }

    public string? Legend { get; init; }
}

internal sealed record LineLayer(double[] X, double[] Y, Dash Dash, double Width) : Layer(X, Y);

internal sealed record MarkerLayer(double[] X, double[] Y, Marker Shape, double Size) : Layer(X, Y);

internal sealed record FillLayer(double[] X, double[] Y) : Layer(X, Y);

/// <summary>Text beside a point, moved clear of other things, or centred on it when pinned.</summary>
internal sealed record LabelLayer(double[] X, double[] Y, string Text, bool Pinned) : Layer(X, Y)
{
    /// <summary>For one of a diagram's many points, its kind. Where such labels pile up, one label counts them by kind.</summary>
    public string? Kind { get; init; }
}

/// <summary>Arrows of one length on the page, which show direction alone.</summary>
internal sealed record ArrowLayer(double[] X, double[] Y, double[] Dx, double[] Dy, bool HeadsOnly) : Layer(X, Y);

/// <summary>A line right across the panel: vertical if it has an X, horizontal if it has a Y.</summary>
internal sealed record RuleLayer(double[] X, double[] Y, Dash Dash, string? Text) : Layer(X, Y);

/// <summary>Values by row (y, upwards) and column (x). X and Y hold the centres of the first and last cells.</summary>
internal sealed record MapLayer(double[] X, double[] Y, double[,] Values, ColourScale Scale) : Layer(X, Y);

/// <summary>One axis of a panel.</summary>
internal sealed record Axis(string Label, (double Low, double High)? Limits = null, bool IsLog = false);

/// <summary>One pair of axes, or three, and what is drawn in them.</summary>
internal sealed record Panel(Axis X, Axis Y, Axis? Z, IReadOnlyList<Layer> Layers)
{
    public string? Title { get; init; }

    public (double Azimuth, double Elevation) View { get; init; } = (35, 22);

    public MapLayer? Map => Layers.OfType<MapLayer>().LastOrDefault();

    /// <summary>Every text that the panel's author gave.</summary>
    public IEnumerable<string> Texts => Layers.SelectMany(TextsOf).Concat([Title, X.Label, Y.Label, Z?.Label]).OfType<string>();

    private static IEnumerable<string?> TextsOf(Layer layer) => layer switch
    {
        LabelLayer label => [label.Text],
        RuleLayer rule => [rule.Text],
        MapLayer map => [map.Scale.Label, .. map.Scale.Names ?? []],
        _ => [layer.Legend],
    };
}
