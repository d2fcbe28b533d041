namespace Pacemaker;

/// <summary>Bifurcation diagrams, from a model and the ranges alone.</summary>
public static partial class Diagrams
{
    /// <summary>The equilibria and cycles over a range of one parameter, with their bifurcations.</summary>
    /// <exception cref="InputException">The model has no such parameter, or depends on time with no period.</exception>
    /// <exception cref="CancelledException">The work was cancelled. It holds the diagram so far.</exception>
    public static OneParameterDiagram Diagram(this Model model, ParameterRange range, DiagramOptions? options = null)
    {
        options ??= new();
        if (options.Slices.Count > 0)
        {
            throw new InputException($"{nameof(options.Slices)} are for diagrams in two parameters.");
        }
        var tracer = new LineTracer(Field(model, options, range), options);
        return Settle(tracer.Stages, tracer.Warnings, () => new OneParameterDiagram(tracer));
    }

    /// <summary>
    /// The bifurcation curves in a window of two parameters, with the points where they meet and the regions between them.
    /// </summary>
    /// <exception cref="InputException">The model has no such parameter, one is given twice, or the model depends on time with no
    /// period.</exception>
    /// <exception cref="CancelledException">The work was cancelled. It holds the diagram so far.</exception>
    public static TwoParameterDiagram Diagram(
        this Model model, ParameterRange horizontal, ParameterRange vertical, DiagramOptions? options = null)
    {
        options ??= new();
        if (Text.NameComparer.Equals(horizontal.Name, vertical.Name))
        {
            const string Need = "A diagram in two parameters needs two different ones.";
            throw new InputException($"The parameter '{horizontal.Name}' is given twice. {Need}");
        }
        var search = new PlaneSearch(Field(model, options, horizontal, vertical), options);
        return Settle(search.Stages, search.Tracer.Log, () => new TwoParameterDiagram(search));
    }

    private static ScaledField Field(Model model, DiagramOptions options, params ParameterRange[] ranges)
    {
        Model standard = model.Standardised("bifurcation diagram", ranges).SeekingUpTo(options.Subharmonics);
        if (standard.IsForced && !options.Cycles)
        {
            throw new InputException($"{model.Name} is forced periodically, so it has no equilibria, and its diagram needs the cycles.");
        }
        ScaledField field = standard.Scaled(new Budget(options.Budget * Budget.Standard), ranges);
        return options.PhysicalOnly ? field.OnlyPhysical() : field;
    }

    /// <summary>
    /// Does the stages in turn. On cancellation the user still gets what is settled, with the stages that were left named.
    /// </summary>
    private static T Settle<T>(IEnumerable<DiagramStage> work, WarningLog log, Func<T> result) where T : class
    {
        var stages = new Queue<DiagramStage>(work);
        try
        {
            for (; stages.TryPeek(out DiagramStage? stage); stages.Dequeue())
            {
                Work.Report(char.ToUpperInvariant(stage.Name[0]) + stage.Name[1..]);
                stage.Run();
                Work.ThrowIfCancelled();
            }
        }
        catch (OperationCanceledException cancelled)
        {
            string left = string.Join("; ", stages.Select(stage => stage.Name));
            log.Add(WarningKind.Cancelled, $"The work was cancelled. Not finished: {left}.");
            throw new CancelledException(Work.Uncancelled(result), cancelled);
        }
        return Work.Uncancelled(result);
    }
}

/// <summary>One part of the work on a diagram. What most users want comes first.</summary>
internal sealed record DiagramStage(string Name, Action Run);
