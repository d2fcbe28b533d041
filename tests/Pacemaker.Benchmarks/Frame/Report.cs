using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Pacemaker.Benchmarks;

/// <summary>Runs the comparisons and prints their rows as a Markdown table.</summary>
internal static class Report
{
    public const string MeasureVerb = "measure";
    public const string TieringDelay = "DOTNET_TC_CallCountingDelayMs";

    private const string VectorBits = "DOTNET_PreferredVectorBitWidth";

    /// <summary>Whether this process is held to narrower vectors than the processor has.</summary>
    public static bool IsNarrowed => Environment.GetEnvironmentVariable(VectorBits) is not null;

    /// <summary>The targets for vectorised work hold from 256 bits up.</summary>
    public static bool HasTargets => Kernel.NativeWidth >= 4;

    private static Comparison[] All => [.. typeof(Report).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Comparison)) && !type.IsAbstract)
        .OrderBy(type => type.Name, StringComparer.Ordinal).Select(type => (Comparison)Activator.CreateInstance(type)!)];

    /// <summary>Runs the comparisons whose names start with one of <paramref name="names"/>, or all of them.</summary>
    public static int Print(string[] names)
    {
        static bool Matches(Comparison comparison, string name) => comparison.GetType().Name.StartsWith(name, StringComparison.OrdinalIgnoreCase);
        if (names.FirstOrDefault(name => !All.Any(comparison => Matches(comparison, name))) is { } unknown)
        {
            Console.Error.WriteLine(Text.Unknown("comparison", unknown, All.Select(comparison => comparison.GetType().Name)));
            return 2;
        }
        Comparison[] chosen = [.. All.Where(comparison => names.Length == 0 || names.Any(name => Matches(comparison, name)))];
        Console.WriteLine($"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}, {Environment.ProcessorCount} cores, {RuntimeInformation.FrameworkDescription}");
        int failures = Table(chosen, Workshop.VectorBits);
        for (int bits = Workshop.VectorBits / 2; bits >= 128; bits /= 2)
        {
            failures += Table([.. chosen.Where(comparison => comparison.IsRepeatedWithNarrowerVectors)], bits);
        }
        return failures == 0 ? 0 : 1;
    }

    /// <summary>Runs one comparison in this process.</summary>
    public static int Measure(string name)
    {
        try
        {
            foreach (Row row in All.Single(comparison => comparison.GetType().Name == name).Run())
            {
                string peer = row.Peer is var (who, cost) ? $"{who}: {Amount(cost, row.Unit)} | {Rounded(cost / row.Ours)}" : " | ";
                Console.WriteLine($"| {row.Work} | {Amount(row.Ours, row.Unit)} | {peer} | {Target(row)} | {row.Accuracy} |");
            }
            return 0;
        }
        catch (Exception error) when (error is ComputationException or Win32Exception)
        {
            Console.Error.WriteLine($"{name} failed: {error.Message}");
            return 1;
        }
    }

    // The runtime reads the cores and instructions that it may use only as it starts.
    private static int Table(Comparison[] comparisons, int bits)
    {
        if (comparisons.Length > 0)
        {
            Console.WriteLine($"\nWith vectors of {bits} bits\n\n| Work | Pacemaker | Peer | Times faster | Target | Accuracy |\n|---|---|---|---|---|---|");
        }
        return comparisons.Count(comparison =>
        {
            var start = new ProcessStartInfo("dotnet", [typeof(Report).Assembly.Location, MeasureVerb, comparison.GetType().Name]);
            if (bits < Workshop.VectorBits)
            {
                start.Environment["DOTNET_EnableAVX512"] = "0";
                start.Environment[VectorBits] = start.Environment["DOTNET_MaxVectorTBitWidth"] = $"{bits}";
            }
            start.Environment["DOTNET_PROCESSOR_COUNT"] = comparison.UsesOneCore ? "1" : $"{Environment.ProcessorCount}";
            // The runtime would wait between rounds of optimising, and "warm" would come late.
            start.Environment[TieringDelay] = "0";
            using Process child = Process.Start(start)!;
            child.WaitForExit();
            return child.ExitCode != 0;
        });
    }

    private static string Target(Row row)
    {
        static string Verdict(bool met) => met ? "met" : "**missed**";
        string?[] targets =
        [
            row.LeastRatio is { } least ? $"ratio {Rounded(least)}: {Verdict(row.Ratio >= least)}" : null,
            row.Limit is { } limit ? $"under {Amount(limit, row.Unit)}: {Verdict(row.Ours < limit)}" : null,
        ];
        return string.Join("; ", targets.OfType<string>());
    }

    private static string Amount(double value, string unit) => (unit, value) switch
    {
        ("s", < 1e-6) => $"{Rounded(1e9 * value)} ns",
        ("s", < 1e-3) => $"{Rounded(1e6 * value)} µs",
        ("s", < 1) => $"{Rounded(1e3 * value)} ms",
        _ => $"{Rounded(value)} {unit}",
    };

    private static string Rounded(double value) => value >= 100 ? $"{value:F0}" : value.Show(3);
}
