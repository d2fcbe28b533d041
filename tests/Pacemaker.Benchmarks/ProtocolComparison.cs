using System.Globalization;

namespace Pacemaker.Benchmarks;

/// <summary>A long, stiff, bursting protocol with timed doses, beside XPPAUT's CVODE. Each side takes the loosest tolerance that meets one error.</summary>
internal sealed class ProtocolComparison : Comparison
{
    private const double RowSpacing = 100;
    private const double AllowedError = 1e-3;

    // Thirty seconds into the first burst. How a burst ends is so sensitive that no tolerance fixes the later spikes.
    private const double ComparedUntil = 385_000;

    public override IEnumerable<Row> Run()
    {
        using var workshop = new Workshop();
        string text = File.ReadAllText(workshop["dosed-burster.ode"]);
        Model cell = Model.Parse(text);
        double total = cell.Notes.Total;

        IReadOnlyList<double> Ours(double tolerance, double until) =>
            cell.Simulate(until, new SimulationOptions { Tolerance = tolerance, Every = RowSpacing, KeepsOnlyRows = true })["v"];
        (double[] Voltage, double Seconds) Theirs(double tolerance, double until)
        {
            string options = $"@ total={until.Show(9)},dt={RowSpacing.Show()},toler={tolerance.Show()},atoler={tolerance.Show()}";
            File.WriteAllText(workshop["run.ode"], text.Replace("\ndone", $"\n{options}\ndone"));
            double seconds = workshop.Run("xppaut", "run.ode", "-silent").ProcessorTime;
            double[] voltage = [.. File.ReadLines(workshop["output.dat"]).Select(line => double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture))];
            Require(voltage.Length > until / RowSpacing, $"XPPAUT stopped after {voltage.Length} rows.");
            return (voltage, seconds);
        }

        // XPPAUT's own convergence to this reference is the check on it.
        IReadOnlyList<double> reference = Ours(1e-13, ComparedUntil);
        (double Tolerance, double Error) Loosest(Func<double, IReadOnlyList<double>> voltage) => Enumerable.Range(5, 8)
            .SelectMany(digits => new[] { 5, 2, 1 }.Select(leading => leading * Math.Pow(10, -digits)))
            .Select(tolerance => (tolerance, Error: reference.Zip(voltage(tolerance), (a, b) => Math.Abs(a - b)).Max()))
            .First(trial => trial.Error <= AllowedError);
        var ours = Loosest(tolerance => Ours(tolerance, ComparedUntil));
        var theirs = Loosest(tolerance => Theirs(tolerance, ComparedUntil).Voltage);
        yield return new Row("Bursting cell with timed doses, 70 minutes", Warm(() => Ours(ours.Tolerance, total)))
        {
            Peer = ("XPPAUT's CVODE", Least(() => Theirs(theirs.Tolerance, total).Seconds)),
            LeastRatio = 2,
            Accuracy = $"errors of {ours.Error.Show(1)} mV at tolerance {ours.Tolerance.Show(1)} here, and {theirs.Error.Show(1)} mV at {theirs.Tolerance.Show(1)} there",
        };
    }
}
