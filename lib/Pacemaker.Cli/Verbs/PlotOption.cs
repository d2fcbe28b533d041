using System.CommandLine;

namespace Pacemaker.Cli;

/// <summary>The <c>--plot</c> option, whose file name is checked before any work is done.</summary>
internal static class PlotOption
{
    public static Option<string> Create()
    {
        var option = new Option<string>("--plot") { Description = "Also draw the result, as .png, .pdf or interactive .html.", HelpName = "FILE" };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [.., var path] && Path.GetExtension(path.Value).ToUpperInvariant() is not (".PNG" or ".PDF" or ".HTML"))
            {
                result.AddError($"--plot '{path.Value}' must end with .png, .pdf or .html.");
            }
        });
        return option;
    }
}
