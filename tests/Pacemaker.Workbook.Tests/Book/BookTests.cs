using PuppeteerSharp;

namespace Pacemaker.Workbook.Tests;

/// <summary>A small book, made once.</summary>
public sealed class SmallBook : IDisposable
{
    public SmallBook()
    {
        Scratch.Write("notes.md", "# Notes\n\nNothing.\n\n## Rare animals\n\nThe axolotl &lt;img src=x onerror=alert(1)&gt; regrows its limbs.");
        Scratch.WriteNotebook("one.ipynb",
            "<p></p>\n\n[Notes](notes.md)\n\n$$a=b(c+d+e+f)+g(h+i+j+k)+l(m+n+o+p)+q(r+s+t+u),\\qquad v=w$$",
            """
            Figure Panel(double a) => new Figure("x", "y").Curve(x => a * x * x, 0, 1).Limits(y: (0, 2)).Sized(340, 200);
            Slider.Over(Vary("a", 1, 2), a => Figure.Row(Panel(a), Panel(a), Panel(a)), count: 2)
            """);
        Scratch.Shell.Pacemaker("reproduce", "one.ipynb").Succeeded();
    }

    public Scratch Scratch { get; } = new();

    public Task<Browser> Open() => Browser.Open(Scratch["out/notebooks/one.html"]);

    public void Dispose() => Scratch.Dispose();
}

public class BookTests(SmallBook book) : IClassFixture<SmallBook>
{
    [SkippableFact]
    public async Task The_search_forgives_a_slip_and_leads_to_the_section_with_no_network()
    {
        await using Browser browser = await book.Open();
        await browser.Page.TypeAsync("input[type=search]", "axolotel");
        await browser.Until("document.querySelector('.found mark')?.textContent == 'axolotl'");
        Assert.Contains("<img src=x", await browser.Evaluate<string>("document.querySelector('.found').textContent"));
        await Task.WhenAll(browser.Page.WaitForNavigationAsync(), browser.Page.ClickAsync(".found a"));
        Assert.Equal("Rare animals", await browser.Evaluate<string>("document.querySelector(':target').textContent"));

        await browser.Page.TypeAsync("input[type=search]", "zebra");
        await browser.Until("document.querySelector('.found').textContent == 'Nothing was found.'");
        Assert.Empty(browser.Blocked.Concat(browser.Errors));
    }

    [SkippableFact]
    public async Task A_copied_cell_pastes_as_it_was_written()
    {
        await using Browser browser = await book.Open();
        await browser.Page.ClickAsync(".copy");
        await browser.Until("document.querySelector('.copy').textContent == 'Copied'");
        await browser.Page.EvaluateExpressionAsync("document.body.appendChild(document.createElement('textarea')).focus()");
        await browser.Page.Client.SendAsync("Input.dispatchKeyEvent", new { type = "keyDown", commands = new[] { "paste" } });
        Assert.Equal(WorkbookRun.FirstCell, await browser.Evaluate<string>("document.querySelector('textarea').value"));
    }

    [SkippableFact]
    public async Task On_a_phone_brackets_stay_whole_and_a_sliders_panels_keep_their_size()
    {
        await using Browser browser = await book.Open();
        await browser.Page.SetViewportAsync(new ViewPortOptions { Width = 390, Height = 800 });
        string[] terms = await browser.Evaluate<string[]>("[...document.querySelectorAll('.term')].map(term => term.textContent)");
        Assert.Equal(["a=", "b(c+d+e+f)+", "g(h+i+j+k)+", "l(m+n+o+p)+", "q(r+s+t+u),", "v=", "w"], terms);
        Assert.Equal(390, await browser.Evaluate<int>("document.documentElement.scrollWidth"));
        int[] widths = await browser.Evaluate<int[]>("[...document.querySelectorAll('.strip')].map(strip => strip.offsetWidth)");
        Assert.Equal([340, 340, 340], widths);

        string first = await browser.Evaluate<string>("document.querySelector('.strip img').src");
        await browser.Page.FocusAsync("input[type=range]");
        await browser.Page.Keyboard.PressAsync("End");
        await browser.Until($"[...document.querySelectorAll('.strip img')].every(copy => copy.src != '{first}')");

        Assert.False(await browser.Evaluate<bool>("document.querySelector('aside nav').checkVisibility()"));
        await browser.Page.ClickAsync("aside button");
        Assert.True(await browser.Evaluate<bool>("document.querySelector('aside nav').checkVisibility()"));
    }
}
