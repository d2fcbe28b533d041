using Microsoft.Data.Analysis;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>Who got what: a row for each student, and a column for each question.</summary>
internal static class MarkSheet
{
    /// <summary>
    /// Null if no notebook is a handout. A student is known by the folder that holds their notebooks, or else by the file.
    /// </summary>
    public static DataFrame? Of(IReadOnlyList<NotebookRun> runs)
    {
        NotebookRun[] handedIn = [.. runs.Where(run => run.Notebook.Cells.Any(cell => cell.HasTag(Handout.Tag)) || Marks(run).Any())];
        string[] questions = [.. handedIn.SelectMany(Marks).Select(mark => mark.Id).Distinct().Order(StringComparer.Ordinal)];
        if (questions.Length == 0)
        {
            return null;
        }
        var students = handedIn.GroupBy(run => run.Notebook.Owner ?? run.Notebook.Name).ToArray();
        // Of several tries at a question, the last counts.
        static string Result(IEnumerable<NotebookRun> student, string question) =>
            student.SelectMany(Marks).LastOrDefault(mark => mark.Id == question)?.VerdictWord ?? "missing";
        return Tables.Of(
        [
            Tables.Column("who", students.Select(student => student.Key)),
            Tables.Column("right", students.Select(student => questions.Count(question => Result(student, question) == "right"))),
            .. questions.Select(question => Tables.Column(question, students.Select(student => Result(student, question)))),
        ]);
    }

    private static IEnumerable<Claim> Marks(NotebookRun run) => run.Claims.Where(claim => claim.IsMark);
}
