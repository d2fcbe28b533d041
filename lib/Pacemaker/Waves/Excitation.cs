namespace Pacemaker.Waves;

/// <summary>How far and how fast a cell moves to one side of a stable state. It sets the scales of a search for waves, in any units.</summary>
/// <param name="Side">1 for upwards in the leading variable, -1 for downwards.</param>
/// <param name="Reach">The distance to the farthest equilibrium or the top of a spike; 0 where there is neither.</param>
/// <param name="Rate">The fastest relative rate of change seen.</param>
internal sealed record Excitation(int Side, double Reach, double Rate)
{
    /// <summary>Kicks the cell harder and harder, and watches for a response larger than the kick.</summary>
    public static Excitation Of(Tissue tissue, NamedValues rest, int side)
    {
        int lead = tissue.Lead;
        double reach = tissue.Equilibria.Max(state => side * (state[lead] - rest[lead]));
        double rate = tissue.Equilibria.Max(state => Math.Abs(tissue.Cell.Jacobian(state.Span)[lead * (state.Count + 1)]));
        double scale = Math.Max(Math.Max(Math.Abs(rest[lead]), reach), 1);
        double patience = -100 / tissue.Cell.Eigenvalues(rest.Span)[0].Real;
        double spike = 0;
        for (double kick = 1e-7 * scale; kick < (spike > 0 ? Math.Min(10 * spike, 100 * scale) : 100 * scale); kick *= 1.3)
        {
            var flow = new Flow(tissue.Cell, rest.With(lead, rest[lead] + side * kick).Span, new SimulationOptions { Tolerance = 1e-6 });
            double now = kick, peak = kick, fastest = 0;
            for (int step = 0; step < 500 && now > kick / 4 && flow.Time < patience && flow.Step(patience); step++)
            {
                now = side * (flow.State[lead] - rest[lead]);
                (peak, fastest) = (Math.Max(peak, now), Math.Max(fastest, side * flow.Stepper.Slope[lead]));
            }
            if (peak > 1e3 * scale)
            {
                break;
            }
            // The second term is well above the error of the integration.
            if (peak > 1.1 * kick + 1e-4 * Math.Abs(rest[lead]))
            {
                (spike, rate) = (Math.Max(spike, peak), Math.Max(rate, fastest / peak));
            }
        }
        return new Excitation(side, Math.Max(reach, spike), rate);
    }
}
