namespace Pacemaker.Workbook.Tests;

public class ConsoleTests
{
    // Latin-1 stands in for the code page of a console on Windows.
    [Fact]
    public void Greek_names_are_printed_whatever_the_consoles_encoding()
    {
        using var scratch = new Scratch();
        Shell latin = scratch.Shell with { Settings = new() { ["LC_ALL"] = "en_US.ISO-8859-1" } };
        Assert.Contains("'ψ'", latin.Pacemaker("simulate", "smooth-muscle", "--set", "ψ=1").Error);
    }
}
