namespace Pacemaker.Solutions;

/// <summary>A forced cycle as it is seen once in each cycle of the forcing.</summary>
internal static class Stroboscope
{
    /// <summary>What this counts for in a signature. A state at one instant is less accurate than an average.</summary>
    private const double Weight = 0.05;

    /// <summary>How strongly the mean favours the highest of the states, per scaled unit.</summary>
    private const double Sharpness = 4;

    /// <summary>The cycle's plain scaled states whenever the forcing has this scaled phase.</summary>
    public static IEnumerable<double[]> StatesAt(this OrbitSystem system, double[] u, double phase)
    {
        int last = system.Mesh.Dimension - 1, cycles = system.Turns(u)[last];
        Shape shape = system.Unrolled(u);
        double first = (phase - u[system.Mesh.KnotIndex(last, 0)]) / system.Field.Turn(last);
        for (int k = 0; k < cycles; k++)
        {
            double[] state = new double[last + 1];
            shape((first + k) / cycles, state);
            yield return system.Field.Plain.Scaled(system.Field.Unscaled(state));
        }
    }

    /// <summary>
    /// The cycles across a narrow tongue differ only in their phase against the forcing, which averages over time do not show.
    /// This mean of the states at one phase does. It leans towards the highest, since in an even mean the oscillation would cancel.
    /// </summary>
    public static double[] Signature(OrbitSystem system, double[] u)
    {
        double[][] states = [.. system.StatesAt(u, 0).Select(system.Field.OnCircles)];
        double[] mixture = Vectors.Generic(states[0].Length).Normalised(), mean = new double[mixture.Length];
        double[] heights = Array.ConvertAll(states, state => Sharpness * Vectors.Dot(mixture, state));
        double[] weights = Array.ConvertAll(heights, height => Math.Exp(height - heights.Max()));
        for (int k = 0; k < states.Length; k++)
        {
            mean.AddScaled(Weight * weights[k] / weights.Sum(), states[k]);
        }
        return mean;
    }
}
