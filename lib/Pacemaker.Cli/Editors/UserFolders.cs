namespace Pacemaker.Cli;

/// <summary>Where each system keeps the editors' data.</summary>
internal static class UserFolders
{
    public static string Jupyter => Setting("JUPYTER_DATA_DIR") ?? ForSystem(
        windows: Path.Combine(Roaming, "jupyter"),
        macOS: Path.Combine(Home, "Library", "Jupyter"),
        linux: Path.Combine(Setting("XDG_DATA_HOME") ?? Path.Combine(Home, ".local", "share"), "jupyter"));

    public static string VsCode => Setting("VSCODE_PORTABLE") is { } portable ? Path.Combine(portable, "user-data") : ForSystem(
        windows: Path.Combine(Roaming, "Code"),
        macOS: Path.Combine(Home, "Library", "Application Support", "Code"),
        linux: Path.Combine(Setting("XDG_CONFIG_HOME") ?? Path.Combine(Home, ".config"), "Code"));

    private static string Home =>
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    private static string Roaming => Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData);

    private static string? Setting(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string ForSystem(string windows, string macOS, string linux) =>
        OperatingSystem.IsWindows() ? windows : OperatingSystem.IsMacOS() ? macOS : linux;
}
