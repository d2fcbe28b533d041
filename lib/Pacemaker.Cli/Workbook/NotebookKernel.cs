using System.Text.Json.Nodes;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>What a cell gave: its outputs in Jupyter's format, the values that it showed, and its error if it failed.</summary>
internal sealed record CellResult(JsonArray Outputs, IReadOnlyList<object> Shown, string? Error);

/// <summary>A .NET Interactive C# kernel in this process, with the library loaded.</summary>
internal sealed class NotebookKernel : IDisposable
{
    private readonly CSharpKernel kernel = new CSharpKernel().UseKernelHelpers();

    public NotebookKernel() => kernel.AddAssemblyReferences(
        new[] { typeof(Work), typeof(Figure), typeof(Microsoft.Data.Analysis.DataFrame), typeof(MathNet.Numerics.Constants) }
            .Select(type => type.Assembly.Location));

    public CellResult Run(string code, int executionCount)
    {
        CancellationToken cancellation = Work.Cancellation;
        var submission = new SubmitCode(NotebookFile.WithoutLibraryReference(code));
        KernelCommandResult result = kernel.SendAsync(submission, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();
        JsonArray outputs = [];
        List<object> shown = [];
        string? error = null;
        foreach (KernelEvent happened in result.Events)
        {
            switch (happened)
            {
                case StandardOutputValueProduced or StandardErrorValueProduced:
                    string stream = happened is StandardOutputValueProduced ? "stdout" : "stderr";
                    AddText(outputs, stream, string.Concat(((DisplayEvent)happened).FormattedValues.Select(text => text.Value)));
                    break;
                case DisplayEvent display:
                    outputs.Add(Rich(display, executionCount));
                    if (display.Value is not null)
                    {
                        shown.Add(display.Value);
                    }
                    break;
                case CommandFailed failed:
                    error = failed.Exception is null or CodeSubmissionCompilationErrorException ? failed.Message : failed.Exception.Message;
                    outputs.Add(new JsonObject { ["ename"] = "Error", ["evalue"] = error, ["output_type"] = "error", ["traceback"] = new JsonArray(error) });
                    break;
            }
        }
        return new CellResult(outputs, shown, error);
    }

    public void Dispose()
    {
        // A disposed kernel stays reachable, and would keep every result that its cells named.
        foreach (var variable in (kernel.ScriptState?.Variables ?? []).Where(variable => !variable.IsReadOnly && !variable.Type.IsValueType))
        {
            variable.Value = null;
        }
        kernel.Dispose();
    }

    private static JsonObject Rich(DisplayEvent display, int executionCount)
    {
        var data = display.FormattedValues.Select(value => KeyValuePair.Create(value.MimeType, (JsonNode?)NotebookFile.Lines(value.Value)));
        var output = new JsonObject { ["data"] = new JsonObject(data) };
        if (display is ReturnValueProduced)
        {
            output["execution_count"] = executionCount;
        }
        output["metadata"] = new JsonObject();
        output["output_type"] = display is ReturnValueProduced ? "execute_result" : "display_data";
        return output;
    }

    private static void AddText(JsonArray outputs, string stream, string text)
    {
        if (outputs is [.., { } last] && (string?)last["name"] == stream)
        {
            text = string.Concat(last["text"]!.AsArray().Select(line => (string?)line)) + text;
            outputs.Remove(last);
        }
        outputs.Add(new JsonObject { ["name"] = stream, ["output_type"] = "stream", ["text"] = NotebookFile.Lines(text.ReplaceLineEndings("\n")) });
    }
}
