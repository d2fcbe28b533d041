using Pacemaker.Cli;

namespace Pacemaker.Workbook.Tests;

public sealed class HandoutTests : IDisposable
{
    // The model decays as exp(-t), so the answer is 1000/e.
    private const string Experiments = """
        <p></p>

        **1.** What is left? See [the notes](../notes/hints.md#top) and [the next sheet](08-next.ipynb).

        <details><summary>Show the worked answer</summary>

        ```csharp
        Claims.Answer("what is left", 1000 * decay.Simulate(until: 1).FinalState["x"])
        ```

        Secret words. <details>Nested secret.</details> Secret end.

        </details>

        **2.** Why?

        <DETAILS open>A secret reason.</DETAILS>

        Last words.
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_handout_hides_its_answers_and_marks_those_that_are_handed_in()
    {
        scratch.Write("notes/hints.md", "# Hints");
        scratch.Write("models/decay.ode", "x'=-x\ninit x=1");
        scratch.WriteNotebook("course/08-next.ipynb", Experiments);
        scratch.WriteNotebook("course/07-decay.ipynb", """var decay = Model.Load("../models/decay.ode");""", Experiments);
        scratch.Shell.Pacemaker("handout", "course/07-decay.ipynb", "--out", "week").Succeeded();

        string handout = scratch.Read("week/07-decay.ipynb");
        Assert.DoesNotMatch(@"(?i)secret|details|FinalState|367\.|\b368\b|08-next|\.\./", handout);
        Assert.All(["Your work on experiment 2", "Last words.", "(notes/hints.md#top)", "build/Pacemaker.dll"], text => Assert.Contains(text, handout));
        Assert.Equal(["07-decay.ipynb"], Directory.GetFiles(scratch["week"], "*.ipynb").Select(Path.GetFileName));
        Assert.Equal("# Hints", scratch.Read("week/notes/hints.md"));

        void HandIn(string student, string number, string work = "")
        {
            string filled = handout.Replace("double.NaN,", number + ",").Replace("// Your work", work + "// Your work");
            scratch.Write($"class/{student}/07-decay.ipynb", filled);
            scratch.Write($"class/{student}/models/decay.ode", scratch.Read("week/models/decay.ode"));
        }
        HandIn("untouched", "double.NaN");
        HandIn("right", "1000 / Math.E");
        HandIn("wrong", "375");
        HandIn("clumsy", "368", work: "no such code");
        Outcome outcome = scratch.Shell.Pacemaker("reproduce", "class");

        Assert.Equal("who,right,07.1\nclumsy,1,right\nright,1,right\nuntouched,0,unanswered\nwrong,0,wrong\n", scratch.Read("out/marks.csv"));
        Assert.Contains("3 of 4 notebooks ran", outcome.Output);
        Assert.Contains("clumsy-07-decay, cell 4", outcome.Error);
        Assert.Contains("Question 07.1: 375 is wrong.", scratch.Read("out/notebooks/wrong-07-decay.html"));
        Assert.DoesNotContain("367.", scratch.Read("out/notebooks/wrong-07-decay.ipynb"));
    }

    [Theory, MemberData(nameof(WorkbookRun.Names), MemberType = typeof(WorkbookRun))]
    public void No_worked_answer_of_the_workbook_is_left_in_its_handout(string name)
    {
        NotebookFile notebook = NotebookFile.Load(WorkbookRun.Stored(name));
        NotebookFile handout = Handout.Of(notebook, run: null, (source, _) => source);
        string text = string.Join('\n', handout.Cells.Select(cell => cell.Source));
        Assert.All(notebook.Answers, answer => Assert.DoesNotContain(answer.Code.Trim(), text));
        Assert.DoesNotContain("Claims.Answer", text);
        Assert.Equal(notebook.Answers.Count(), handout.Cells.Count(cell => cell.HasTag(Handout.Tag)));
        Assert.All(handout.Cells.Where(cell => cell.IsCode), cell => Assert.Empty(cell.Json["outputs"]!.AsArray()));
    }

    [Theory]
    [InlineData("has no </details>", "open.ipynb", "week")]
    [InlineData("has worked answers", "sheet.ipynb", ".")]
    [InlineData("cannot be a folder", "sheet.ipynb", "open.ipynb")]
    public void An_answer_is_never_handed_out_by_mistake(string message, string notebook, string folder)
    {
        scratch.WriteNotebook("open.ipynb", "<details>The answer.");
        scratch.WriteNotebook("sheet.ipynb", Experiments);
        Outcome outcome = scratch.Shell.Pacemaker("handout", notebook, "--out", folder);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        Assert.False(Directory.Exists(scratch["week"]));
    }

    [Fact]
    public void A_check_takes_what_is_within_its_tolerance_and_nothing_far_beyond()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double answer = (random.Next(2) * 2 - 1) * Math.Pow(10, 40 * random.NextDouble() - 20);
            double within = Math.Pow(10, -1.5 - 6 * random.NextDouble());
            string key = AnswerKey.For("q", Claims.Answer("it", answer, within)).ToString();
            ClaimVerdict Of(double value, string id = "q") => Claims.Mark(id, value, key).Claims[0].Verdict;
            Assert.All([-0.999, 0, 0.999], part => Assert.Equal(ClaimVerdict.Right, Of(answer * (1 + part * within))));
            Assert.All(
                [answer * (1 + 1.15 * within), answer * (1 - 1.15 * within), -answer, 0, double.PositiveInfinity],
                value => Assert.Equal(ClaimVerdict.Wrong, Of(value)));
            Assert.Equal(ClaimVerdict.Wrong, Of(answer, id: "another"));
        }
        Assert.Throws<InputException>(() => Claims.Mark("q", 1, "0.01:cut"));
        Assert.Throws<InputException>(() => Claims.Answer("it", double.NaN));
    }
}
