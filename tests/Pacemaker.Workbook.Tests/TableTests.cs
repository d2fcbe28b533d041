using System.Globalization;

namespace Pacemaker.Workbook.Tests;

public class TableTests
{
    [Theory]
    [InlineData("0.3792", 0.3792337, ClaimVerdict.Agrees), InlineData("-0.2813", -0.28125, ClaimVerdict.Agrees), InlineData("1.5e-3", 0.00154, ClaimVerdict.Agrees)]
    [InlineData("0.5 ", 0.52, ClaimVerdict.Agrees)]
    [InlineData("-0.1380", -0.1375, ClaimVerdict.Near), InlineData("368", 366, ClaimVerdict.Near)]
    [InlineData("0.0095", 0.1075, ClaimVerdict.Differs), InlineData("1", 2, ClaimVerdict.Differs), InlineData("1", double.NaN, ClaimVerdict.Differs)]
    [InlineData("", 1, ClaimVerdict.Unprinted)]
    public void A_verdict_follows_from_the_numbers(string printed, double computed, ClaimVerdict expected) => Assert.Equal(expected, new Claim("id", "", printed, computed).Verdict);

    [Fact]
    public void A_misspelt_claim_names_the_nearest() => Assert.Contains("'focus-V'", Assert.Throws<InputException>(() => Claims.Check(("focsu-V", 1))).Message);

    [Fact]
    public void Numbers_read_back_exactly()
    {
        var random = new Random(2);
        double[] values = [.. Enumerable.Range(0, 500).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))).Where(double.IsFinite)];
        string csv = values.Select(value => new { value }).ToTable().ToCsv();
        Assert.Equal(values, WorkbookRun.ReadCsv(csv).Select(row => double.Parse(row["value"], CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1"), InlineData("+a", "'+a"), InlineData("-a", "'-a"), InlineData(" @a", "' @a"), InlineData("-0.5", "-0.5"), InlineData("a,\"b\"\n;c", "a,\"b\"\n;c")]
    public void Text_cannot_become_a_formula(string text, string read) =>
        Assert.Equal(read, Assert.Single(WorkbookRun.ReadCsv(new[] { new { text } }.ToTable().ToCsv()))["text"]);

    [Fact]
    public void Text_cannot_become_markup() => Assert.DoesNotContain("<img", Tables.Of(Tables.Column("<img>", ["<img>"])).ToHtml());

    [Fact]
    public void An_output_may_repeat_a_name() =>
        Assert.Equal(["t", "x", "x (2)"], Tables.Of(Tables.Column("t", [0.0]), Tables.Column("x", [0.0]), Tables.Column("x", [0.0])).Columns.Select(column => column.Name));

    [Fact]
    public void Tuples_and_plain_numbers_make_tables_too()
    {
        Assert.Equal("Item1,Item2\n2,4\n3,9\n", Tables.Of([2.0, 3], x => (x, x * x)).ToCsv());
        Assert.Equal("value\n0.5\n2\n", new[] { 0.5, 2 }.ToTable().ToCsv());
    }

    [SkippableFact]
    public async Task Saving_writes_through_a_link_and_into_a_pipe()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        using var scratch = new Scratch();
        File.CreateSymbolicLink(scratch["link.csv"], scratch.Write("kept/real.csv", "old"));
        new[] { 1 }.ToTable().Save(scratch["link.csv"]);
        Assert.Equal("value\n1\n", scratch.Read("kept/real.csv"));

        scratch.Shell.Run("mkfifo", "pipe").Succeeded();
        Task<Outcome> reader = Task.Run(() => scratch.Shell.Run("cat", "pipe"));
        new[] { 2 }.ToTable().Save(scratch["pipe"]);
        scratch.Shell.Run("test", "-p", "pipe").Succeeded();
        Assert.Equal("value\n2\n", (await reader).Output);
    }
}
