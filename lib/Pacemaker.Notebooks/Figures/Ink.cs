namespace Pacemaker.Notebooks;

/// <summary>A colour in a figure.</summary>
/// <param name="Rgb">Red, green and blue, as in <c>0xRRGGBB</c>.</param>
public readonly record struct Ink(int Rgb)
{
    /// <summary>Equilibria, and a lone curve.</summary>
    public static Ink Black => new(0x000000);

    /// <summary>Guides and backgrounds.</summary>
    public static Ink Grey => new(0x858585);

    /// <summary>Marks on a dark map.</summary>
    public static Ink White => new(0xFFFFFF);

    /// <summary>Cycles, and the first nullcline.</summary>
    public static Ink Magenta => new(0xCC1FB4);

    /// <summary>The second nullcline.</summary>
    public static Ink Orange => new(0xEE8A00);

    /// <summary>A strong blue.</summary>
    public static Ink Blue => new(0x0B62B8);

    /// <summary>A vermilion red.</summary>
    public static Ink Red => new(0xD5361B);

    /// <summary>A bluish green.</summary>
    public static Ink Green => new(0x00926A);

    /// <summary>A light blue.</summary>
    public static Ink Sky => new(0x4DB2E6);

    /// <summary>A dark violet.</summary>
    public static Ink Purple => new(0x63389C);

    /// <summary>The colour of the curve at this position in a family of unrelated curves.</summary>
    public static Ink Series(int index)
    {
        ReadOnlySpan<Ink> order = [Blue, Red, Green, Orange, Purple, Sky, Magenta, Grey];
        return order[(int)((uint)index % order.Length)];
    }

    /// <summary>The colour at a fraction from 0 to 1 along viridis, a perceptually uniform map.</summary>
    public static Ink Ramp(double fraction) => new((int)(ColourScale.Viridis.GetColor(Math.Clamp(fraction, 0, 1)).ARGB & 0xFFFFFF));

    /// <summary>This colour mixed with a fraction of white, for fills.</summary>
    public Ink Lighter(double fraction = 0.6)
    {
        int rgb = Rgb;
        int Mixed(int shift) => (int)Math.Round(double.Lerp((rgb >> shift) & 255, 255, Math.Clamp(fraction, 0, 1))) << shift;
        return new Ink(Mixed(16) | Mixed(8) | Mixed(0));
    }

    /// <summary>The colour as CSS writes it.</summary>
    public override string ToString() => $"#{Rgb & 0xFFFFFF:x6}";
}

/// <summary>The pattern of a line. By the papers' convention, what is unstable is dashed.</summary>
public enum Dash
{
    /// <summary>An unbroken line.</summary>
    Solid,

    /// <summary>Dashes.</summary>
    Dashed,

    /// <summary>Dots.</summary>
    Dotted,
}

/// <summary>The shape of a marker.</summary>
public enum Marker
{
    /// <summary>A filled circle.</summary>
    Dot,

    /// <summary>An open circle.</summary>
    Ring,

    /// <summary>A filled square.</summary>
    Square,

    /// <summary>A filled diamond.</summary>
    Diamond,

    /// <summary>A filled triangle.</summary>
    Triangle,

    /// <summary>A diagonal cross.</summary>
    Cross,
}
