using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pacemaker.Cli;

/// <summary>Turns a notebook's cells into top-level statements, with its prose as comments.</summary>
internal sealed class NotebookApp
{
    private const string Folder = "figureFolder";

    private const string Displays = """

        // Stands in for the kernel's display(x) and x.Display().
        static class Displays
        {
            public static string Folder = "";

            public static void display(object value, params string[] mimeTypes) => Notebook.Show(value, Folder);

            public static void Display(this object value, params string[] mimeTypes) => Notebook.Show(value, Folder);
        }

        """;

    private readonly StringBuilder body = new(), types = new();
    private readonly List<string> usings = ["using System.Text;", "using Pacemaker.Notebooks;"];

    // The names that cells have declared, and those declared within blocks of the innermost scope.
    private readonly HashSet<string> declared = [], nested = [];
    private int scopes;
    private bool displays;

    public static string Write(NotebookFile notebook)
    {
        var app = new NotebookApp();
        foreach (Cell cell in notebook.Cells)
        {
            if (cell.IsCode)
            {
                app.AddCode(cell, notebook.Name);
            }
            else
            {
                app.body.AppendJoin("", cell.Source.Split('\n').Select(line => $"// {line}".TrimEnd() + "\n"));
            }
            app.body.Append('\n');
        }
        if (app.displays)
        {
            app.usings.Add("using static Displays;");
            app.body.Insert(0, $"Displays.Folder = {Folder};\n\n");
            app.types.Append(Displays);
        }
        return $"""
            #:property PublishAot=false
            #:property Nullable=annotations
            #:property TreatWarningsAsErrors=false
            #:property RunAnalyzers=false

            {string.Join('\n', app.usings.Distinct())}

            // Figures are saved in the folder named on the command line, or in "figures".
            string {Folder} = args.Length > 0 ? args[0] : "figures";

            {app.body}{new string('}', app.scopes)}
            {app.types}
            """.TrimEnd() + "\n";
    }

    private static CellSource Parse(Cell cell, string notebook)
    {
        try
        {
            return CellSource.Parse(cell.Source);
        }
        catch (InputException refusal)
        {
            throw new InputException($"{notebook}, cell {cell.Number}: {refusal.Message}", refusal);
        }
    }

    private static string? MethodOf(InvocationExpressionSyntax call) =>
        (call.Expression as MemberAccessExpressionSyntax)?.Name.Identifier.Text;

    private static bool IsDisplay(InvocationExpressionSyntax call) =>
        call.Expression is IdentifierNameSyntax { Identifier.Text: "display" } || MethodOf(call) == "Display";

    /// <summary>Whether a call that ends a cell is one of the usual ones that return nothing to show.</summary>
    private static bool ShowsItself(InvocationExpressionSyntax call) =>
        IsDisplay(call) || MethodOf(call) is "WriteLine" or "Write" or "Save" or "Setup";

    private static bool HasOwnScope(SyntaxNode node) =>
        node is AnonymousFunctionExpressionSyntax or MethodDeclarationSyntax or LocalFunctionStatementSyntax or BaseTypeDeclarationSyntax;

    private static IEnumerable<(string Name, bool IsDirect)> Declarations(SyntaxNode cell) =>
        from node in cell.DescendantNodes(parent => !HasOwnScope(parent))
        let name = node switch
        {
            VariableDeclaratorSyntax variable => variable.Identifier.Text,
            SingleVariableDesignationSyntax variable => variable.Identifier.Text,
            ForEachStatementSyntax loop => loop.Identifier.Text,
            FromClauseSyntax clause => clause.Identifier.Text,
            LetClauseSyntax clause => clause.Identifier.Text,
            MethodDeclarationSyntax method => method.Identifier.Text,
            LocalFunctionStatementSyntax function => function.Identifier.Text,
            _ => null,
        }
        where name is not null
        let isNested = node.AncestorsAndSelf()
            .Any(parent => parent is BlockSyntax or CommonForEachStatementSyntax or ForStatementSyntax or QueryExpressionSyntax)
        select (name, !isNested);

    private void AddCode(Cell cell, string notebook)
    {
        CellSource source = Parse(cell, notebook);
        var asScript = new CSharpParseOptions(LanguageVersion.Latest, kind: SourceCodeKind.Script);
        CompilationUnitSyntax root = CSharpSyntaxTree.ParseText(source.Code, asScript).GetCompilationUnitRoot();
        if (root.GetDiagnostics().FirstOrDefault(fault => fault.Severity == DiagnosticSeverity.Error) is { } error)
        {
            throw new InputException($"{notebook}, cell {cell.Number} is not plain C#: {error}");
        }
        if (root.GetFirstDirective(directive => directive is ReferenceDirectiveTriviaSyntax or LoadDirectiveTriviaSyntax) is { } other)
        {
            const string Advice = "Remove it, and add a #:package line to the app.";
            throw new InputException($"{notebook}, cell {cell.Number}: an app cannot keep '{other.ToString().Trim()}'. {Advice}");
        }
        usings.AddRange(root.Usings.Select(directive => directive.ToString()));
        EnterScope(cell, [.. Declarations(root)]);
        displays |= root.DescendantNodes().OfType<InvocationExpressionSyntax>().Any(IsDisplay);

        var code = new StringBuilder(source.IsTimed ? $"var clockOfCell{cell.Number} = System.Diagnostics.Stopwatch.StartNew();\n" : "");
        foreach (MemberDeclarationSyntax member in root.Members)
        {
            StatementSyntax? last = (member as GlobalStatementSyntax)?.Statement;
            if (last is ExpressionStatementSyntax { SemicolonToken.IsMissing: true, Expression: var shown })
            {
                bool isShown = shown is InvocationExpressionSyntax call && ShowsItself(call);
                string statement = isShown ? $"{shown};" : $"Notebook.Show({shown}, {Folder});";
                code.Append($"{shown.GetLeadingTrivia()}{statement}{shown.GetTrailingTrivia()}");
            }
            else
            {
                bool isType = member is BaseTypeDeclarationSyntax or DelegateDeclarationSyntax;
                (isType ? types.Append('\n') : code).Append(member.ToFullString());
            }
        }
        body.Append((code + root.EndOfFileToken.ToFullString()).Trim('\n')).Append('\n');
        if (source.IsTimed)
        {
            body.Append($"Console.WriteLine($\"Wall time: {{clockOfCell{cell.Number}.ElapsedMilliseconds}} ms\");\n");
        }
    }

    /// <summary>
    /// A cell may reuse a name, which a program may do only within a function. The rest of the notebook then goes into one.
    /// </summary>
    private void EnterScope(Cell cell, (string Name, bool IsDirect)[] names)
    {
        if (names.Any(name => declared.Contains(name.Name) || (name.IsDirect && nested.Contains(name.Name))))
        {
            body.Append($"await FromCell{cell.Number}();\nasync Task FromCell{cell.Number}()\n{{\n");
            scopes++;
            nested.Clear();
        }
        foreach (var (name, isDirect) in names)
        {
            (isDirect ? declared : nested).Add(name);
        }
    }
}
