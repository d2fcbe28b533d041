using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Pacemaker.Notebooks;

/// <summary>Writes a PNG with a palette, which Skia cannot. It is a third the size, and notebooks store their pictures.</summary>
internal static class IndexedPng
{
    private const int PaletteSize = 256;

    /// <summary>Encodes opaque pixels, each <c>0xAARRGGBB</c>, row by row.</summary>
    public static byte[] Encode(ReadOnlySpan<int> pixels, int width, int height)
    {
        Dictionary<int, int> counts = [];
        for (int start = 0, run; start < pixels.Length; start += run)
        {
            run = Run(pixels[start..]);
            CollectionsMarshal.GetValueRefOrAddDefault(counts, pixels[start], out _) += run;
        }
        var (palette, indices) = Quantise(counts, pixels.Length);

        using var compressed = new MemoryStream();
        using (var zlib = new ZLibStream(compressed, CompressionLevel.Optimal, leaveOpen: true))
        {
            var line = new byte[1 + width];
            for (int y = 0; y < height; y++)
            {
                ReadOnlySpan<int> row = pixels.Slice(y * width, width);
                for (int start = 0, run; start < width; start += run)
                {
                    run = Run(row[start..]);
                    line.AsSpan(1 + start, run).Fill(indices[row[start]]);
                }
                zlib.Write(line);
            }
        }
        const byte BitDepth = 8, Indexed = 3;
        return
        [
            0x89, .. "PNG\r\n\u001a\n"u8,
            .. Chunk("IHDR"u8, [.. BigEndian((uint)width), .. BigEndian((uint)height), BitDepth, Indexed, 0, 0, 0]),
            .. Chunk("PLTE"u8, [.. palette.SelectMany(colour => BigEndian((uint)colour)[1..])]),
            .. Chunk("IDAT"u8, compressed.ToArray()),
            .. Chunk("IEND"u8, []),
        ];
    }

    /// <summary>The width in a PNG's header.</summary>
    public static int Width(byte[] png) => BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16));

    private static int Run(ReadOnlySpan<int> pixels) => pixels.IndexOfAnyExcept(pixels[0]) is > 0 and int run ? run : pixels.Length;

    /// <summary>Keeps flat colours exactly, then adds whichever colour is worst served, weighted by how common it is.</summary>
    private static (List<int> Palette, Dictionary<int, byte> Indices) Quantise(Dictionary<int, int> counts, int total)
    {
        // A squared distance of two levels in each channel.
        const int Unnoticeable = 12;
        // A colour that fills more than this share of the picture is a flat one, and outweighs any other.
        const double FlatShare = 0.005, FlatWeight = 1e9;
        int[] colours = [.. counts.Keys];
        double[] weights = [.. counts.Values.Select(count => count > FlatShare * total ? FlatWeight : Math.Sqrt(count))];
        int[] errors = [.. colours.Select(_ => int.MaxValue)];
        var nearest = new byte[colours.Length];
        List<int> palette = [];
        for (int next = 0; next >= 0 && palette.Count < PaletteSize;)
        {
            int chosen = colours[next];
            double worst = 0;
            next = -1;
            for (int i = 0; i < colours.Length; i++)
            {
                if (Distance(colours[i], chosen) is int error && error < errors[i])
                {
                    errors[i] = error;
                    nearest[i] = (byte)palette.Count;
                }
                if (errors[i] * weights[i] > worst && (errors[i] > Unnoticeable || weights[i] >= FlatWeight))
                {
                    (worst, next) = (errors[i] * weights[i], i);
                }
            }
            palette.Add(chosen);
        }
        return (palette, colours.Zip(nearest).ToDictionary());
    }

    private static int Distance(int a, int b)
    {
        int red = ((a >> 16) & 255) - ((b >> 16) & 255);
        int green = ((a >> 8) & 255) - ((b >> 8) & 255);
        int blue = (a & 255) - (b & 255);
        return red * red + green * green + blue * blue;
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] data)
    {
        byte[] body = [.. type, .. data];
        return [.. BigEndian((uint)data.Length), .. body, .. BigEndian(System.IO.Hashing.Crc32.HashToUInt32(body))];
    }

    private static byte[] BigEndian(uint value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
}
