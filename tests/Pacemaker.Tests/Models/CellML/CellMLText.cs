using System.Text.RegularExpressions;

namespace Pacemaker.Tests;

/// <summary>Writes CellML 1.1 from short descriptions, with each component and each equation on a line of its own.</summary>
internal static class CellMLText
{
    public static readonly string PaperCell = Path.Combine(AppContext.BaseDirectory, "data", "models", "smooth-muscle-full.cellml");

    public static string Document(params string[] parts) =>
        "<model name='m' xmlns='http://www.cellml.org/cellml/1.1#' xmlns:xlink='http://www.w3.org/1999/xlink'>\n"
        + $"{string.Join('\n', parts)}\n</model>";

    /// <summary>A variable is written name[:units][=value], and an equation in brackets, as in (eq (rate x) (minus x)).</summary>
    public static string Component(string name, string variables, params string[] equations)
    {
        static string Variable(Match parts) =>
            $"<variable name='{parts.Groups[1]}' units='{(parts.Groups[2].Success ? parts.Groups[2] : "dimensionless")}'"
            + (parts.Groups[3].Success ? $" initial_value='{parts.Groups[3]}'/>" : "/>");
        return $"<component name='{name}'>{Regex.Replace(variables, @"(\w+)(?::(\w+))?(?:=(\S+))?", Variable)}"
            + $"<math xmlns='http://www.w3.org/1998/Math/MathML'>{string.Concat(equations.Select(each => "\n" + Math(each)))}</math></component>";
    }

    public static string Connection(string first, string second, string variables) =>
        $"<connection><map_components component_1='{first}' component_2='{second}'/>"
        + $"{Regex.Replace(variables, @"\w+", "<map_variables variable_1='$0' variable_2='$0'/>")}</connection>";

    public static string Units(string name, string prefix, string units) =>
        $"<units name='{name}'><unit prefix='{prefix}' units='{units}'/></units>";

    public static string Import(string file, string component, string? name = null) =>
        $"<import xlink:href='{file}'><component name='{name ?? component}' component_ref='{component}'/></import>";

    /// <summary>Loads the first of some files, from a folder that is then deleted.</summary>
    public static Model Load(params (string Name, string Text)[] files) => InFolder(folder =>
    {
        foreach ((string name, string text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
            File.WriteAllText(Path.Combine(folder, name), text);
        }
        return Model.Load(Path.Combine(folder, files[0].Name));
    });

    public static T InFolder<T>(Func<string, T> work)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pacemaker-cellml-");
        try
        {
            return work(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Math(string brackets)
    {
        var open = new Stack<string>();
        return Regex.Replace(brackets, @"<[^>]*>(?:[^<()\s]+(?=<))?|\(\w+|\)|[^\s()<]+", token =>
        {
            string text = token.Value, head = text[1..];
            bool isContainer = head is "piecewise" or "piece" or "otherwise" or "degree" or "logbase" or "bvar";
            if (text[0] == '(')
            {
                open.Push(isContainer ? head : "apply");
            }
            return text switch
            {
                ['<', ..] => text,
                ")" => $"</{open.Pop()}>",
                "(rate" => "<apply><diff/><bvar><ci>time</ci></bvar>",
                ['(', ..] => isContainer ? $"<{head}>" : $"<apply><{head}/>",
                _ => char.IsLetter(text[0]) ? $"<ci> {text} </ci>" : $"<cn>{text}</cn>",
            };
        });
    }
}
