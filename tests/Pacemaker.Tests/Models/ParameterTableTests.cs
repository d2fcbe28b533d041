using System.Text;

namespace Pacemaker.Tests;

public sealed class ParameterTableTests : IDisposable
{
    private static readonly Model Cell = Model.Parse("par gK=0, EK=0, C=0\nv'=-gK*(v-EK)/C");

    private readonly string file = Path.GetTempFileName();

    public void Dispose() => File.Delete(file);

    private Model Read(string text, Encoding? encoding = null)
    {
        File.WriteAllText(file, text, encoding ?? new UTF8Encoding(false));
        return Cell.WithTable(file);
    }

    [Theory]
    [InlineData("name,value\ngK,1.5\nEK,-80\nC,2e-3\n")]
    [InlineData("gK,1.5\r\nEK,-80\r\nC,0.002")]
    [InlineData("sep=;\nParameter;Wert;Einheit\nGK;1,5;µS\nek;−80;mV\nc;2,0E-03;nF\n")]
    [InlineData("Table 1, from 2020\n\nSymbol\tUnit\tValue\n\t\t\ngK\tµS\t1.5\nPotentials\nEK\tmV\t–80\nC\t1\t2×10⁻³\nSource: Smith 2020\n")]
    [InlineData("Table,1\n\"name\",\"value\"\n\"gK\",\"1,5\"\n\" EK \", -80 \nC,\"0,002\"\n,\n")]
    [InlineData(",No,Name,Description,Value,Min\n,1,gK,\"potassium, \"\"slow\"\"\nchannel\",1.5,0\n,2,EK,,-80,-100\n,3,C,,.002,0\n")]
    [InlineData("# my cell\ngK = 1.5\nEK = -80\nC = 2 x 10^-3\n")]
    [InlineData("Values for the cell\ngK   1.5  nS\nEK   -80  mV\nC  0.002\n")]
    [InlineData("gK (nS),EK (mV),C\n1.5,-80,0.002\n")]
    public void Tables_are_read_as_people_save_them(string text)
    {
        Assert.Equal([1.5, -80, 0.002], Read(text).Parameters.ToArray());
        Assert.Equal([1.5, -80, 0.002], Read(text, Encoding.Unicode).Parameters.ToArray());
        Assert.Equal([1.5, -80, 0.002], Read(text, Encoding.UTF8).Parameters.ToArray());
    }

    [Fact]
    public void A_windows_code_page_is_read_and_a_table_may_set_initial_values() =>
        Assert.Equal(-65, Read("Größe;Wert;Einheit\nV;–65;µV", CodePagesEncodingProvider.Instance.GetEncoding(1252)).InitialState["v"]);

    [Theory]
    [InlineData("gK;1,234", 1.234)]
    [InlineData("gK,1.234", 1.234)]
    [InlineData("gK\t1,234\nC\t0,5", 1.234)]
    [InlineData("gK;1.234,5", 1234.5)]
    [InlineData("gK,\"1,234.5\"", 1234.5)]
    [InlineData("gK;1\u00A0234,5", 1234.5)]
    public void Separators_are_read_where_they_are_certain(string text, double expected) => Assert.Equal(expected, Read(text)["gK"]);

    [Theory]
    [InlineData("name,value\ngK,1,5", 2, "one number with a comma")]
    [InlineData("name,value,unit\ngK,1,5,nS", 2, "one number with a comma")]
    [InlineData("EK,-80\ngK,1,5", 2, "several numbers")]
    [InlineData("gK\t1,234", 1, "1234 or 1.234")]
    [InlineData("C;0,5\ngK;1.234", 2, "ambiguous")]
    [InlineData("name,control,drug\ngK,1.5,2.5", 2, "several numbers")]
    [InlineData("name,value,value\ngK,1.5,2.5", 1, "Two columns")]
    [InlineData("gK,1\n\nGK,2", 3, "twice")]
    [InlineData("gKk,1\nC,2", 1, "Did you mean 'gK'")]
    [InlineData("name,value\ngKk,1", 2, "Did you mean 'gK'")]
    [InlineData("gK,\nC,2", 1, "missing")]
    [InlineData("C,2\ngK,5 nS", 2, "number alone")]
    [InlineData("C,2\ngK,NaN", 2, "number alone")]
    [InlineData("C,2\ngK,1e999", 2, "too large")]
    [InlineData("name,value\nC,2\nEK,1\n,gK,5", 4, "no name")]
    [InlineData("C,2\nEK,1\ngK;5", 3, "not parted")]
    [InlineData("C,2,\"nF\ngK,5,nS\n", 1, "never closed")]
    public void An_ambiguous_or_faulty_table_is_refused_with_its_line(string text, int line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(text)).Message;
        Assert.Contains($", line {line}: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("", "no row")]
    [InlineData("name,value\n", "no row")]
    [InlineData("PK\u0003\u0004", "spreadsheet")]
    public void A_file_that_is_no_table_is_refused(string text, string cause) => Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);
}
