using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Pacemaker.Benchmarks;

/// <summary>What an outside program printed, and the seconds that it took.</summary>
internal sealed record Finished(string Output, double ProcessorTime, double ClockTime);

/// <summary>A temporary folder, with copies of the files of <c>Peers</c> and of the models, in which outside programs are built and run. For Linux.</summary>
internal sealed class Workshop : IDisposable
{
    public Workshop()
    {
        foreach (string file in Directory.GetFiles(Original("")))
        {
            File.Copy(file, this[Path.GetFileName(file)]);
        }
    }

    /// <summary>The width of the vectors that this process uses.</summary>
    public static int VectorBits => 64 * Kernel.NativeWidth;

    /// <summary>Flags that give gcc or gfortran the same instructions as this process may use.</summary>
    public static string[] NativeFlags => X86Base.IsSupported
        ? ["-O3", "-march=native", Avx512F.IsSupported ? "-mavx512f" : "-mno-avx512f", $"-mprefer-vector-width={VectorBits}"]
        : ["-O3", "-march=native"];

    /// <summary>The most memory, in bytes, that any finished program has held.</summary>
    public static double PeakMemory => 1024.0 * ChildrenUsage()[4];

    public string Folder { get; } = Directory.CreateTempSubdirectory("pacemaker-peer-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>The path of the file of which a workshop has a copy.</summary>
    public static string Original(string name) => Path.Combine(AppContext.BaseDirectory, "Peers", name);

    /// <summary>Runs a program to its end. One built here is named by its path, <c>workshop["name"]</c>.</summary>
    public Finished Run(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["OMP_NUM_THREADS"] = "1";
        // The tool is timed as a user meets it.
        start.Environment.Remove(Report.TieringDelay);
        double before = ChildrenTime();
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? new Finished(output, ChildrenTime() - before, clock.Elapsed.TotalSeconds)
            : throw new ComputationException($"{Path.GetFileName(program)} ended with code {process.ExitCode}.\n{error.Result}{output}");
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static double ChildrenTime() => ChildrenUsage() is var usage ? usage[0] + usage[2] + 1e-6 * (usage[1] + usage[3]) : 0;

    // struct rusage: user and system time in seconds and microseconds, the peak memory in kB, then thirteen counts.
    private static long[] ChildrenUsage()
    {
        const int Children = -1;
        long[] usage = new long[18];
        return OperatingSystem.IsLinux() && GetUsage(Children, usage) == 0 ? usage : throw new ComputationException("Outside programs are timed only on Linux.");
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetUsage(int who, [Out] long[] usage);
}
