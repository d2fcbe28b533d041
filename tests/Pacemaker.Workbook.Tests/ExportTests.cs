using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

// InstallationTests runs an exported app. Here every notebook's app is compiled.
public class ExportTests
{
    private static readonly MetadataReference[] References =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator).Where(path => !path.Contains("Pacemaker.Cli") && !path.EndsWith("Tests.dll", StringComparison.Ordinal)).Select(path => MetadataReference.CreateFromFile(path))];

    private static void AssertCompiles(string notebook)
    {
        const string ImplicitUsings = "global using System; global using System.IO; global using System.Linq; global using System.Collections.Generic; global using System.Threading.Tasks;";
        var options = new CSharpParseOptions(LanguageVersion.Latest).WithFeatures([new("FileBasedProgram", "true")]);
        var app = CSharpCompilation.Create("app", [CSharpSyntaxTree.ParseText(NotebookApp.Write(NotebookFile.Load(notebook)), options), CSharpSyntaxTree.ParseText(ImplicitUsings, options)], References);
        Assert.Empty(app.GetDiagnostics().Where(fault => fault.Severity == DiagnosticSeverity.Error).Select(fault => fault.ToString()));
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void A_notebook_exports_to_a_program(string name) => AssertCompiles(WorkbookRun.Stored(name));

    [Fact]
    public void Reused_names_types_and_late_usings_export_too()
    {
        using var scratch = new Scratch();
        AssertCompiles(scratch.WriteNotebook("mine.ipynb",
            "var x = 1; foreach (var y in new[] { 1 }) { x += y; }\nx // shown", "using System.Numerics;\nrecord Pair(Complex A);\nvar y = new Pair(x);\ny", "var x = \"text\";\nx + y"));
    }

    [Fact]
    public void Display_and_the_usual_magic_commands_export_too()
    {
        using var scratch = new Scratch();
        AssertCompiles(scratch.WriteNotebook("mine.ipynb", "#!csharp\n#!time\nvar x = 1; display(x);\nx.Display()", "#!time\ndisplay(x)", "Console.WriteLine(x)"));
    }

    [Fact]
    public void Figures_with_no_caption_are_saved_too()
    {
        using var scratch = new Scratch();
        Notebook.Show(new Figure("x", "y"), scratch.Folder);
        Notebook.Show(Model.Parse("x'=1").Simulate(1), scratch.Folder);
        Assert.Equal(2, Directory.GetFiles(scratch.Folder, "figure-*.png").Length);
    }

    [Theory, InlineData("#r \"other.dll\""), InlineData("#!fsharp\n1")]
    public void A_magic_command_is_refused_with_its_cell(string cell)
    {
        using var scratch = new Scratch();
        Outcome outcome = scratch.Shell.Pacemaker("export", scratch.WriteNotebook("mine.ipynb", "1", cell));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("mine, cell 3", outcome.Error);
    }

    [Fact]
    public void An_existing_program_is_kept()
    {
        using var scratch = new Scratch();
        scratch.Write("mine.cs", "edited");
        Assert.Equal(2, scratch.Shell.Pacemaker("export", scratch.WriteNotebook("mine.ipynb", "1")).ExitCode);
        Assert.Equal("edited", scratch.Read("mine.cs"));
    }
}
