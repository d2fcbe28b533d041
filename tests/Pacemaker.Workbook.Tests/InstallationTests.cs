using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

/// <summary>A clone of the last commit, the packages made from it, and the tool and the Jupyter kernel installed from those. Each is made on first use.</summary>
public sealed class Installation : IDisposable
{
    public const string QuickNotebook = "02-reduction";

    private readonly Lazy<Shell> clone;
    private readonly Lazy<string> tool, jupyterData;

    public Installation()
    {
        clone = new(Clone);
        tool = new(InstallTool);
        jupyterData = new(() =>
        {
            Scratch.Shell.Pacemaker("kernel", "--jupyter-data", Scratch["jupyter"]).Succeeded();
            return Scratch["jupyter"];
        });
    }

    public Scratch Scratch { get; } = new();

    public static string Version => typeof(Figure).Assembly.GetName().Version!.ToString(3);

    public string Package => Scratch[$"packages/Pacemaker.Cli.{Version}.nupkg"];

    public Shell InClone => clone.Value;

    public string Tool => tool.Value;

    /// <summary>A user's folder. The new packages are unpacked beside it, so that the machine's own cache neither serves nor keeps them.</summary>
    public Shell AtHome => new(Directory.CreateDirectory(Scratch["home"]).FullName)
    {
        Settings = new()
        {
            ["NUGET_PACKAGES"] = Scratch["cache"],
            ["NUGET_FALLBACK_PACKAGES"] = Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages"),
        },
    };

    /// <summary>Runs a notebook under the real kernel, and gives the executed copy.</summary>
    public string InJupyter(Shell shell, string notebook)
    {
        string jupyter = Shell.Require("jupyter-nbconvert");
        (shell with { Settings = new(shell.Settings) { ["JUPYTER_DATA_DIR"] = jupyterData.Value } })
            .Run(jupyter, "--to", "notebook", "--execute", "--ExecutePreprocessor.startup_timeout=300", "--ExecutePreprocessor.iopub_timeout=300",
                "--output-dir", Scratch["executed"], notebook).Succeeded();
        return Scratch[$"executed/{Path.GetFileName(notebook)}"];
    }

    public void Dispose() => Scratch.Dispose();

    private Shell Clone()
    {
        Shell.Require(Path.Exists(Path.Combine(Shell.Checkout, ".git")), "This is not a git checkout.");
        Scratch.Shell.Run(Shell.Require("git"), "clone", "--quiet", "--depth", "1", new Uri(Shell.Checkout).AbsoluteUri, "my clone").Succeeded();
        File.Copy(Scratch["my clone/notebooks/00-start-here.ipynb"], Scratch["my clone/notebooks/00-start-here copy.ipynb"]);
        // The analysers have already passed this code.
        var shell = new Shell(Scratch["my clone"]) { Settings = new() { ["RunAnalyzers"] = "false", ["UseSharedCompilation"] = "false" } };
        shell.Run("dotnet", "run", "-c", "Release", "--project", "lib/Pacemaker.Cli", "--", "reproduce", QuickNotebook).Succeeded();
        return shell;
    }

    private string InstallTool()
    {
        InClone.Run("dotnet", "pack", "-c", "Release", "-o", Scratch["packages"]).Succeeded();
        Scratch.Write("home/nuget.config", """<configuration><packageSources><clear /><add key="local" value="../packages" /></packageSources></configuration>""");
        PackAnOldVersion();
        AtHome.Run("dotnet", "tool", "install", "Pacemaker.Cli", "--version", "0.1.0", "--tool-path", Scratch["tools"]).Succeeded();
        AtHome.Run("dotnet", "tool", "update", "Pacemaker.Cli", "--tool-path", Scratch["tools"]).Succeeded();
        return Scratch["tools/pacemaker"];
    }

    /// <summary>A package of version 0.1.0 whose program lacks its libraries, so that the tool works only if the update has replaced it.</summary>
    private void PackAnOldVersion()
    {
        using ZipArchive current = ZipFile.OpenRead(Package);
        using ZipArchive old = ZipFile.Open(Scratch["packages/Pacemaker.Cli.0.1.0.nupkg"], ZipArchiveMode.Create);
        foreach (ZipArchiveEntry entry in current.Entries.Where(entry => entry.Name is "Pacemaker.Cli.nuspec" or "DotnetToolSettings.xml"))
        {
            using var reader = new StreamReader(entry.Open());
            using var writer = new StreamWriter(old.CreateEntry(entry.FullName).Open());
            writer.Write(reader.ReadToEnd().Replace($">{Version}<", ">0.1.0<"));
        }
        old.CreateEntryFromFile(Shell.Tool, "tools/net10.0/any/Pacemaker.Cli.dll");
    }
}

public class InstallationTests(Installation installed) : IClassFixture<Installation>
{
    private static IEnumerable<string> FigureIds => PublishedFigure.All.Where(figure => figure.Notebook == Installation.QuickNotebook).Select(figure => figure.Id);

    /// <summary>The pictures and the markup of a notebook, without the times that progress bars end as.</summary>
    private static string[] Shown(string notebook) =>
        [.. from cell in NotebookFile.Load(notebook).Cells
            from output in cell.Json["outputs"]?.AsArray() ?? []
            let shown = NotebookFile.Joined(output!["data"]?["image/png"] ?? output["data"]?["text/html"]).Trim()
            where shown is not "" && !shown.StartsWith("<small>Worked for", StringComparison.Ordinal)
            select shown];

    private void AssertSameFiguresAsTheClone(string folder)
    {
        Assert.NotEmpty(FigureIds);
        Assert.All(FigureIds, id => Assert.Equal(
            File.ReadAllBytes(Path.Combine(installed.InClone.Folder, "out", "figures", id + ".png")), File.ReadAllBytes(Path.Combine(installed.AtHome.Folder, folder, id + ".png"))));
    }

    [SkippableFact]
    public void The_real_Jupyter_kernel_gives_a_clone_the_same_outputs_as_the_tool()
    {
        string executed = installed.InJupyter(installed.InClone, Path.Combine("notebooks", Installation.QuickNotebook + ".ipynb"));
        string[] expected = Shown(Path.Combine(installed.InClone.Folder, "out", "notebooks", Installation.QuickNotebook + ".ipynb"));
        Assert.Contains(expected, shown => shown.StartsWith("iVBOR", StringComparison.Ordinal));
        Assert.Equal(expected, Shown(executed).TakeLast(expected.Length));

        // Windows allows 259 characters, and this is a long path for a user's Jupyter folder there.
        const string OnWindows = @"C:\Users\firstname.familyname.DOMAIN\AppData\Roaming\jupyter\";
        string data = installed.Scratch["jupyter"];
        Assert.All(Directory.GetFiles(data, "*", SearchOption.AllDirectories), file => Assert.InRange(OnWindows.Length + Path.GetRelativePath(data, file).Length, 1, 259));
    }

    [SkippableFact]
    public void The_installed_tool_carries_the_workbook()
    {
        installed.AtHome.Run(installed.Tool, "reproduce", Installation.QuickNotebook).Succeeded();
        AssertSameFiguresAsTheClone("out/figures");
        Assert.True(File.Exists(installed.Scratch["home/out/assets/katex/katex.min.js"]));
        Assert.Equal(WorkbookRun.Names.Count, Directory.GetFiles(installed.Scratch["tools"], "*.ipynb", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }).Length);
    }

    [SkippableFact]
    public void The_installed_tool_hands_out_a_notebook_with_the_model_that_it_reads()
    {
        installed.AtHome.Run(installed.Tool, "handout", "17", "--out", "week").Succeeded();
        Assert.True(File.Exists(installed.Scratch["home/week/data/models/smooth-muscle-full.cellml"]));
    }

    [SkippableFact]
    public void An_update_from_the_first_version_gives_this_tool() =>
        Assert.StartsWith(Installation.Version, installed.AtHome.Run(installed.Tool, "--version").Succeeded().Output);

    [SkippableFact]
    public void One_package_has_the_files_of_every_system()
    {
        Assert.NotNull(installed.Tool);
        using ZipArchive package = ZipFile.OpenRead(installed.Package);
        const string Root = "tools/net10.0/any/";
        Assert.All(["win-x64", "win-arm64", "osx", "linux-x64", "linux-arm64"], system => Assert.Contains(
            package.Entries, entry => entry.FullName.StartsWith($"{Root}runtimes/{system}/native/libSkiaSharp.", StringComparison.Ordinal)));
        Assert.All(["Pacemaker.dll", "Pacemaker.Notebooks.dll", "Pacemaker.Cli.dll", "System.CommandLine.dll"], name =>
        {
            using var bytes = new MemoryStream();
            package.GetEntry(Root + name)!.Open().CopyTo(bytes);
            bytes.Position = 0;
            var headers = new PEHeaders(bytes);
            // This is how an assembly for any processor is marked.
            Assert.Equal((Machine.I386, CorFlags.ILOnly), (headers.CoffHeader.Machine, headers.CorHeader!.Flags & ~CorFlags.StrongNameSigned));
        });
    }

    [SkippableFact]
    public void The_installed_tool_starts_a_folder_and_reproduces_it()
    {
        Shell empty = installed.AtHome with { Folder = Directory.CreateDirectory(installed.Scratch["empty"]).FullName };
        empty.Run(installed.Tool, "new", "my work").Succeeded();
        Assert.Contains("1 of 1 notebook ran, with 1 figure and", empty.Run(installed.Tool, "reproduce", "my work").Succeeded().Output);
        Assert.Contains("pacemaker-slider", installed.Scratch.Read("empty/out/notebooks/my-model.html"));
        Assert.Contains("SNIC", empty.Run(installed.Tool, "diagram", "smooth-muscle", "--vary", "v1=-0.5:-0.125").Succeeded().Output);
    }

    [SkippableFact]
    public void The_installed_tool_draws_a_users_diagram()
    {
        installed.Scratch.Write("home/my fold.ode", "par a=1\nx'=a-x^2\ninit x=1");
        Outcome outcome = installed.AtHome.Run(installed.Tool, "diagram", "my fold.ode", "--vary", "a=-1:1", "--plot", "my fold.png").Succeeded();
        Assert.Contains("SN", outcome.Output);
        using var picture = SkiaSharp.SKBitmap.Decode(installed.Scratch["home/my fold.png"]);
        Assert.True(picture.Width > 500);
    }

    [SkippableFact]
    public void An_exported_app_writes_the_same_figures()
    {
        installed.AtHome.Run(installed.Tool, "export", Installation.QuickNotebook, "--out", "app.cs").Succeeded();
        installed.AtHome.Run("dotnet", "run", "-c", "Release", "--file", "app.cs", "-p:UseSharedCompilation=false", "--", "from app").Succeeded();
        AssertSameFiguresAsTheClone("from app");
    }

    [SkippableFact]
    public void A_notebook_loads_the_library_from_its_package()
    {
        Assert.NotNull(installed.Tool);
        JsonNode notebook = JsonNode.Parse(File.ReadAllText(WorkbookRun.Stored(Installation.QuickNotebook)))!;
        JsonNode first = notebook["cells"]!.AsArray().First(cell => (string?)cell!["cell_type"] == "code")!;
        first["source"]!.AsArray().RemoveAt(0);
        first["source"]![0] = $"#i \"nuget:{installed.Scratch["packages"]}\"\n#r \"nuget: Pacemaker.Notebooks, {Installation.Version}\"\n";
        string executed = installed.InJupyter(installed.AtHome, installed.Scratch.Write("home/packaged.ipynb", notebook.ToJsonString()));
        Assert.All(FigureIds, id => Assert.Contains(Shown(executed), html => html.Contains(PublishedFigure.Title(id))));
    }

    [Fact]
    public void Another_kernel_of_the_same_name_is_kept()
    {
        using var scratch = new Scratch();
        scratch.Write("kernels/.net-csharp/kernel.json", "{}");
        Outcome outcome = scratch.Shell.Pacemaker("kernel", "--jupyter-data", ".");
        Assert.Equal((2, "{}"), (outcome.ExitCode, scratch.Read("kernels/.net-csharp/kernel.json")));
    }
}
