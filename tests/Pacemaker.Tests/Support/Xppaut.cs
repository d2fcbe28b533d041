using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Pacemaker.Tests;

/// <summary>Debian's XPPAUT, as a second reader and integrator of the same files.</summary>
internal static partial class Xppaut
{
    private const string Program = "/usr/bin/xppaut";

    public static string[] Examples => [.. Directory.GetFiles("/usr/share/doc/xppaut", "*.ode", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    public static void Require() => Skip.If(!File.Exists(Program) && Environment.GetEnvironmentVariable("CI") is null, "xppaut is not installed.");

    /// <summary>The rows that it writes for this model with these further options; none if it cannot read the model.</summary>
    public static double[][] Run(string text, FormattableString options)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pacemaker-xppaut-");
        try
        {
            string body = OutputDirectives().Replace(End().Split(text)[0], "");
            File.WriteAllText(Path.Combine(folder.FullName, "model.ode"), $"{body}\n@ {options.ToString(CultureInfo.InvariantCulture)}\ndone\n");
            using Process process = Process.Start(new ProcessStartInfo(Program, ["model.ode", "-silent"])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            process.BeginOutputReadLine();
            process.BeginErrorReadLine();
            // Only a hang should take this long, however slow or busy the machine is.
            if (!process.WaitForExit(TimeSpan.FromMinutes(20)))
            {
                process.Kill();
                Assert.Fail("xppaut did not finish.");
            }
            string output = Path.Combine(folder.FullName, "output.dat");
            return File.Exists(output) ? [.. File.ReadLines(output).Select(Numbers)] : [];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double[] Numbers(string row) =>
        [.. row.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];

    [GeneratedRegex(@"^\s*d(?:one)?\s*$", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex End();

    // Sets send the output to other files, and "only" leaves out columns.
    [GeneratedRegex(@"^(?:only .*|set [^}]*\})", RegexOptions.Multiline)]
    private static partial Regex OutputDirectives();
}
