namespace Pacemaker.Waves;

/// <summary>How far and how fast a cell moves to one side of a stable state. It sets the scales of a search for waves.</summary>
/// <param name="Side">1 for upwards in the leading variable, -1 for downwards.</param>
/// <param name="Reach">The distance to the farthest equilibrium or the top of a spike; 0 where there is neither.</param>
/// <param name="Rate">The fastest relative rate of change seen.</param>
internal sealed record Excitation(int Side, double Reach, double Rate)
{
    /// <summary>
    /// The kicks, as multiples of the variable's size. They end sooner at a bound, or at a multiple of the tallest spike.
    /// </summary>
    private const double WeakestKick = 1e-7, HardestKick = 100, KickGrowth = 1.3, BeyondSpike = 10;

    /// <summary>A response is over once it has fallen to this part of its kick, or after so many of the slowest times of decay.</summary>
    private const double Faded = 0.25, DecayTimes = 100;

    /// <summary>A response of this many times the variable's size is a blow-up, and no spike.</summary>
    private const double Runaway = 1e3;

    /// <summary>
    /// A spike exceeds its kick by this factor, and by this share of the resting value, which is well above the error of the integration.
    /// </summary>
    private const double Amplified = 1.1, AboveError = 1e-4;

    /// <summary>A response that has not peaked in so many steps is no spike.</summary>
    private const int MostSteps = 500;

    /// <summary>Kicks the cell harder and harder, and watches for a response larger than the kick.</summary>
    public static Excitation Of(Tissue tissue, NamedValues rest, int side)
    {
        int lead = tissue.Lead;
        double reach = tissue.Equilibria.Max(state => side * (state[lead] - rest[lead]));
        double rate = tissue.Equilibria.Max(state => Math.Abs(tissue.Cell.Jacobian(state.Span)[lead * (state.Count + 1)]));
        double scale = Math.Max(Math.Max(Math.Abs(rest[lead]), reach), 1);
        double end = -DecayTimes / tissue.Cell.Eigenvalues(rest.Span)[0].Real;
        (double low, double high) = tissue.Cell.BoundsOf(lead);
        double hardest = Math.Min(HardestKick * scale, side > 0 ? high - rest[lead] : rest[lead] - low);
        double spike = 0;
        for (double kick = WeakestKick * scale; kick < hardest && (spike == 0 || kick < BeyondSpike * spike); kick *= KickGrowth)
        {
            var flow = new Flow(tissue.Cell, rest.With(lead, rest[lead] + side * kick).Span, new SimulationOptions { Tolerance = 1e-6 });
            double now = kick, peak = kick, fastest = 0;
            for (int step = 0; step < MostSteps && now > Faded * kick && flow.Time < end && flow.Step(end); step++)
            {
                now = side * (flow.State[lead] - rest[lead]);
                peak = Math.Max(peak, now);
                fastest = Math.Max(fastest, side * flow.Stepper.Slope[lead]);
            }
            if (peak > Runaway * scale)
            {
                break;
            }
            if (peak > Amplified * kick + AboveError * Math.Abs(rest[lead]))
            {
                spike = Math.Max(spike, peak);
                rate = Math.Max(rate, fastest / peak);
            }
        }
        return new Excitation(side, Math.Max(reach, spike), rate);
    }
}
