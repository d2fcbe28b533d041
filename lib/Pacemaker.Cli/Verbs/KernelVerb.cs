using System.CommandLine;

namespace Pacemaker.Cli;

/// <summary><c>pacemaker kernel</c>: installs .NET Interactive for Jupyter or for VS Code.</summary>
internal static class KernelVerb
{
    public static Command Create()
    {
        var vscode = new Option<bool>("--vscode")
        {
            Description = "Prepare or repair VS Code's Polyglot Notebooks, and leave Jupyter alone.",
        };
        var vscodeData = new Option<string>("--vscode-data")
        {
            Description = "VS Code's data folder, which holds User. By default the user's own.",
            HelpName = "DIR",
        };
        var jupyterData = new Option<string>("--jupyter-data")
        {
            Description = "Jupyter's data folder. By default JUPYTER_DATA_DIR, or the user's own.",
            HelpName = "DIR",
        };
        var force = new Option<bool>("--force") { Description = "Replace a C# kernel that was registered with Jupyter in another way." };
        var command = new Command("kernel", "Install the .NET Interactive C# kernel for Jupyter, or for VS Code.")
        {
            vscode, vscodeData, jupyterData, force,
        };
        return command.Does(parsed =>
        {
            bool forVsCode = parsed.GetValue(vscode) || parsed.GetValue(vscodeData) is not null;
            if (forVsCode && parsed.GetValue(jupyterData) is not null)
            {
                throw new InputException("Give --vscode or --jupyter-data, not both. Run the command once for each editor.");
            }
            if (parsed.GetValue(vscodeData) is "" || parsed.GetValue(jupyterData) is "")
            {
                throw new InputException("The data folder needs a name.");
            }
            Console.WriteLine(forVsCode
                ? VsCodeKernel.Prepare(parsed.GetValue(vscodeData))
                : JupyterKernel.Register(parsed.GetValue(jupyterData), parsed.GetValue(force)));
        });
    }
}
