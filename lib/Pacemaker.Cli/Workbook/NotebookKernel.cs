using System.Diagnostics;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;
using Microsoft.DotNet.Interactive.Formatting;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>A .NET Interactive C# kernel in this process, with the library loaded.</summary>
internal sealed class NotebookKernel : IDisposable
{
    private static readonly Type[] FromEachLibrary =
    [
        typeof(Work), typeof(Figure), typeof(Microsoft.Data.Analysis.DataFrame), typeof(MathNet.Numerics.Constants),
        typeof(ScottPlot.Plot), typeof(XPlot.Plotly.PlotlyChart),
    ];

    private readonly CSharpKernel kernel = new CSharpKernel().UseKernelHelpers();

    public NotebookKernel() => kernel.AddAssemblyReferences(FromEachLibrary.Select(type => type.Assembly.Location));

    /// <summary>Runs a cell. If it fails, its last output is the error.</summary>
    public List<CellOutput> Run(string cell)
    {
        CellSource source;
        try
        {
            source = CellSource.Parse(cell);
        }
        catch (InputException refusal)
        {
            return [new ErrorOutput(refusal.Message)];
        }
        CancellationToken cancellation = Work.Cancellation;
        var clock = Stopwatch.StartNew();
        Task<KernelCommandResult> running = kernel.SendAsync(new SubmitCode(source.Code), cancellation);
        KernelCommandResult result = running.WaitAsync(cancellation).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();
        List<CellOutput> outputs = [];
        foreach (KernelEvent happened in result.Events)
        {
            Add(outputs, happened);
        }
        if (source.IsTimed && outputs is not [.., ErrorOutput])
        {
            Print(outputs, "stdout", $"Wall time: {clock.ElapsedMilliseconds} ms\n");
        }
        return outputs;
    }

    public void Dispose()
    {
        // A disposed kernel stays reachable, and would keep every result that its cells named.
        var variables = kernel.ScriptState?.Variables ?? [];
        foreach (var variable in variables.Where(variable => !variable.IsReadOnly && !variable.Type.IsValueType))
        {
            variable.Value = null;
        }
        kernel.Dispose();
    }

    private static void Add(List<CellOutput> outputs, KernelEvent happened)
    {
        switch (happened)
        {
            case StandardOutputValueProduced or StandardErrorValueProduced:
                string stream = happened is StandardOutputValueProduced ? "stdout" : "stderr";
                Print(outputs, stream, string.Concat(((DisplayEvent)happened).FormattedValues.Select(text => text.Value)));
                break;
            // A cell that ends in display(x) returns a handle to what it has already shown.
            case DisplayEvent { Value: not DisplayedValue } display:
                outputs.Add(Shown(display));
                break;
            case CommandFailed failed:
                bool wasThrown = failed.Exception is not (null or CodeSubmissionCompilationErrorException);
                string message = wasThrown ? failed.Exception!.Message : failed.Message;
                outputs.Add(new ErrorOutput(message, failed.Exception is FileNotFoundException or DirectoryNotFoundException));
                break;
        }
    }

    private static ValueOutput Shown(DisplayEvent display)
    {
        var data = display.FormattedValues.DistinctBy(form => form.MimeType).ToDictionary(form => form.MimeType, form => form.Value);
        // The kernel gives even a number as HTML alone, which some viewers drop.
        if (!data.ContainsKey("text/plain"))
        {
            data["text/plain"] = display.Value.ToDisplayString("text/plain");
        }
        bool isDrawnHere = display.Value is InteractiveFigure || Presenter.PictureTypes.Any(type => type.IsInstanceOfType(display.Value));
        byte[]? png = isDrawnHere && data.TryGetValue(ValueOutput.PngType, out string? encoded) ? Convert.FromBase64String(encoded) : null;
        Figure? named = Presenter.CaptionedFigure(display.Value);
        return new ValueOutput(data, EndsCell: display is ReturnValueProduced)
        {
            Width = png is null ? null : FigurePainter.PageWidth(png),
            Figure = named is null ? null : new GalleryFigure(named.Id!, named.Caption!, named.ToPng()),
            Claims = (display.Value as ClaimTable)?.Claims ?? [],
            Answer = display.Value as NumericAnswer,
        };
    }

    private static void Print(List<CellOutput> outputs, string stream, string text)
    {
        if (outputs is [.., PrintedOutput last] && last.Stream == stream)
        {
            outputs[^1] = last with { Text = last.Text + text };
        }
        else
        {
            outputs.Add(new PrintedOutput(stream, text));
        }
    }
}
