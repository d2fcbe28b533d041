using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Pacemaker.Tests;

/// <summary>Each folder of the library uses only those before it. The uses are read from the compiled code.</summary>
public class LayoutTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string[] Order = ["Common", "Models", "Integration", "Solutions", "Continuation", "Search", "Diagrams", "PhasePlane", "Tissue", "Waves", "Firing"];

    private static readonly Dictionary<short, OpCode> OpCodesByValue = typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void No_folder_uses_a_later_one()
    {
        ILookup<string, string> folders = Folders();
        Assert.Equal(Order.Order(), folders.SelectMany(folder => folder).Distinct().Order());
        int Rank(Type type) => type.Assembly != typeof(Model).Assembly ? -1
            : type.DeclaringType is { } outer ? Rank(outer)
            : folders[type.Name.Split('`')[0]].Select(folder => Array.IndexOf(Order, folder)).DefaultIfEmpty(-1).Min();
        string[] upward =
        [
            .. from user in typeof(Model).Assembly.GetTypes()
               from used in Uses(user).SelectMany(Parts).Distinct()
               where Rank(user) >= 0 && Rank(used) > Rank(user)
               select $"{user.FullName} uses {used.Name}",
        ];
        Assert.True(upward.Length == 0, string.Join('\n', upward));
    }

    private static ILookup<string, string> Folders([CallerFilePath] string here = "")
    {
        string library = Path.Combine(Path.GetDirectoryName(here)!, "..", "..", "lib", "Pacemaker");
        return (from folder in Directory.GetDirectories(library)
                where Path.GetFileName(folder) is not ("bin" or "obj")
                from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                from type in Regex.Matches(File.ReadAllText(file), @"(?m)^(?:public|internal) [a-z ]*(?:class|struct|record|enum|interface|delegate \w+) ([A-Z]\w*)")
                select (Type: type.Groups[1].Value, Folder: Path.GetFileName(folder))).ToLookup(entry => entry.Type, entry => entry.Folder);
    }

    private static IEnumerable<Type> Parts(Type type) =>
        type.IsGenericParameter ? [] : type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Append(type);

    private static IEnumerable<Type> Uses(Type type) => type.GetFields(Declared).Select(field => field.FieldType).Append(type.BaseType ?? type)
        .Concat(type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)).SelectMany(Uses));

    private static IEnumerable<Type> Uses(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OpCode op = OpCodesByValue[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += op.Size;
            if (op.OperandType is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType or OperandType.InlineTok)
            {
                Type[] ofMethod = method.IsGenericMethod ? method.GetGenericArguments() : [];
                MemberInfo member = method.Module.ResolveMember(BitConverter.ToInt32(code, at), method.DeclaringType!.GetGenericArguments(), ofMethod)!;
                yield return member as Type ?? member.DeclaringType!;
            }
            at += op.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }
}
