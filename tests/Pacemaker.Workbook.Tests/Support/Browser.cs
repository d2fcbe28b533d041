using PuppeteerSharp;

namespace Pacemaker.Workbook.Tests;

/// <summary>A page in headless Chromium, which can reach local files and nothing else.</summary>
public sealed class Browser : IAsyncDisposable
{
    private readonly IBrowser browser;

    private Browser(IBrowser browser, IPage page) => (this.browser, Page) = (browser, page);

    public IPage Page { get; }

    public List<string> Blocked { get; } = [];

    public List<string> Errors { get; } = [];

    /// <summary>Opens a file. With <paramref name="servePlotly"/>, the pinned script is answered from its npm package.</summary>
    public static async Task<Browser> Open(string path, bool servePlotly = false)
    {
        string plotly = Path.Combine(Shell.Checkout, "tests", "Pacemaker.Workbook.Tests", "node_modules", "plotly.js-dist-min", "plotly.min.js");
        Shell.Require(!servePlotly || File.Exists(plotly), "Run 'npm install' in tests/Pacemaker.Workbook.Tests.");
        IBrowser chromium = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Shell.Require("chromium", "chromium-browser", "google-chrome", "chrome"),
            Timeout = 120_000,
            DefaultViewport = new ViewPortOptions { Width = 1200, Height = 900 },
            Args =
            [
                "--disable-quic", "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=\"MAP * ~NOTFOUND\"", "--enable-unsafe-swiftshader",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            ],
        });
        var opened = new Browser(chromium, await chromium.NewPageAsync());
        opened.Page.DefaultTimeout = opened.Page.DefaultNavigationTimeout = 120_000;
        opened.Page.PageError += (_, error) => opened.Errors.Add(error.Message);
        await opened.Page.SetRequestInterceptionAsync(true);
        opened.Page.Request += async (_, sent) =>
        {
            string url = sent.Request.Url;
            if (url.StartsWith("file:", StringComparison.Ordinal) || url.StartsWith("data:", StringComparison.Ordinal))
            {
                await sent.Request.ContinueAsync();
            }
            else if (servePlotly && url == InteractiveFigure.PlotlyUrl)
            {
                await sent.Request.RespondAsync(new ResponseData { ContentType = "text/javascript; charset=utf-8", BodyData = File.ReadAllBytes(plotly) });
            }
            else
            {
                opened.Blocked.Add(url);
                await sent.Request.AbortAsync();
            }
        };
        await opened.Page.GoToAsync(new Uri(path).AbsoluteUri);
        return opened;
    }

    public Task<T> Evaluate<T>(string script) => Page.EvaluateExpressionAsync<T>(script);

    public Task Until(string condition) => Page.WaitForExpressionAsync(condition, new WaitForFunctionOptions { PollingInterval = 50 });

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
