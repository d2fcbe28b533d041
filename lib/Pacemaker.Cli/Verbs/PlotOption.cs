using System.CommandLine;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>The options that draw a result. They are checked before any work is done.</summary>
internal sealed class PlotOption
{
    private readonly Option<string> file = new("--plot")
    {
        Description = "Also draw the result, as .png, .svg, .pdf or interactive .html.",
        HelpName = "FILE",
    };
    private readonly Option<(double Low, double High)?> xLimits = Limits("--xlim", "horizontal"), yLimits = Limits("--ylim", "vertical");

    public Command AddTo(Command command)
    {
        command.Add(file);
        command.Add(xLimits);
        command.Add(yLimits);
        command.Validators.Add(result =>
        {
            string? path = result.GetResult(file)?.Tokens is [.., var last] ? last.Value : null;
            if (path is not null && Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".SVG" or ".PDF" or ".HTML"))
            {
                result.AddError($"--plot '{path}' must end with .png, .svg, .pdf or .html.");
            }
            if (path is null && (result.GetResult(xLimits) ?? result.GetResult(yLimits)) is { } limits)
            {
                result.AddError($"{limits.Option.Name} sets the limits of a plot, so it needs --plot FILE.");
            }
        });
        return command;
    }

    /// <summary>Draws and saves the figure, if one is asked for. Otherwise the libraries that draw are never loaded.</summary>
    public void Save(ParseResult parsed, Func<Figure> draw)
    {
        if (parsed.GetValue(file) is { } path)
        {
            Figure figure = draw().Limits(parsed.GetValue(xLimits), parsed.GetValue(yLimits));
            figure.Save(path);
            Verb.Warn(figure.Warnings);
        }
    }

    private static Option<(double Low, double High)?> Limits(string name, string axis) => new(name)
    {
        Description = $"The limits of the plot's {axis} axis.",
        HelpName = "LO:HI",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string text = result.Tokens[^1].Value;
            if (text.Split(':').Select(ModelOptions.FiniteNumber).ToArray() is [double low, double high] && low < high)
            {
                return (low, high);
            }
            result.AddError($"{name} takes LO:HI, two numbers with the lower first, not '{text}'.");
            return null;
        },
    };
}
