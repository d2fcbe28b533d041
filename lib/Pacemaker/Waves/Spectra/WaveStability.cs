using System.Numerics;

namespace Pacemaker;

/// <summary>The spectrum of λu = D u'' + speed · u' + J(ζ) u, which small disturbances exp(λt) u(ζ) of a wave obey.</summary>
public static class WaveStability
{
    // The nodes on each side of a stencil, which gives order 6.
    private const int Reach = 3;

    // Fewer nodes leave none for the tails. More unknowns take many minutes in a dense matrix.
    private const int FewestNodes = 16, MostUnknowns = 3000;

    /// <summary>The essential spectrum, the eigenvalues as zeros of the Evans function, and a verdict.</summary>
    public static WaveSpectrum Spectrum(this Wave wave)
    {
        wave.RequireEnds("Spectrum");
        return new WaveSpectrum(wave);
    }

    /// <summary>The spectrum of a wave train, and a verdict.</summary>
    public static BlochSpectrum BlochSpectrum(this Wave train) => train.Kind == WaveKind.Train
        ? new BlochSpectrum(train)
        : throw new InputException("BlochSpectrum takes a wave train. For a pulse or a front, use Spectrum.");

    /// <summary>
    /// All eigenvalues of the operator after finite differences on about this many nodes, by falling real part: a check on
    /// <see cref="Spectrum"/> that shares only the profile with it. Those that are not right of the essential spectrum belong to the
    /// cut-off ends, and not to the wave.
    /// </summary>
    public static IReadOnlyList<Complex> DiscreteEigenvalues(this Wave wave, int nodes = 160)
    {
        wave.RequireEnds("DiscreteEigenvalues");
        Tissue tissue = wave.Frame.Tissue;
        int n = tissue.Cell.Dimension;
        if (nodes < FewestNodes || nodes > MostUnknowns / n)
        {
            throw new InputException(
                $"The dense matrix of {n} variables takes from {FewestNodes} to {MostUnknowns / n} nodes, not {nodes}.");
        }
        // The disturbance is 0 at the two end nodes.
        double[] z = Nodes(wave, nodes);
        double[] units = Array.ConvertAll(wave.Frame.Slots, slot => wave.Profile.Extents[slot]);
        int last = z.Length - 1, size = n * (last - 1);
        double[] matrix = new double[size * size];
        for (int node = 1; node < last; node++)
        {
            double[] jacobian = tissue.Cell.Jacobian(tissue.Own(wave.At(z[node])).Span);
            int reach = Math.Min(Reach, Math.Min(node, last - node));
            for (int i = 0; i < n; i++)
            {
                Span<double> row = matrix.AsSpan(((node - 1) * n + i) * size, size);
                for (int j = 0; j < n; j++)
                {
                    row[(node - 1) * n + j] = jacobian[i * n + j] * units[j] / units[i];
                }
                // Without diffusion a variable is only carried backwards, so its stencil leans upwind.
                int first = node - reach + (tissue.Diffusion[i] > 0 ? 0 : 1);
                double[] weights = Weights(z[first..(node + reach + 1)], z[node], wave.Speed, tissue.Diffusion[i]);
                for (int k = Math.Max(first, 1); k < Math.Min(first + weights.Length, last); k++)
                {
                    row[(k - 1) * n + i] += weights[k - first];
                }
            }
        }
        return Eigen.Values(matrix);
    }

    /// <summary>
    /// The collocation's mesh with its steps smoothed, and stretched at both ends, since an eigenfunction may decay more slowly than the
    /// wave.
    /// </summary>
    private static double[] Nodes(Wave wave, int count)
    {
        // Each tail gets a sixteenth of the nodes, and its steps grow by this factor in all.
        const double TailGrowth = 5;
        double[] z = wave.Profile.Refined(count * 7 / 8);
        double[] steps = z.Differences();
        double[] Tail(double step) => [.. Enumerable.Range(1, count / 16).Select(k => step * Math.Pow(TailGrowth, k / (count / 16.0)))];
        double[] behind = Tail(steps[0]);
        double[] all = [.. Enumerable.Reverse(behind), .. steps, .. Tail(steps[^1])];
        for (int pass = 0; pass < count / 8; pass++)
        {
            double[] rough = all;
            all = [.. rough.Select((step, k) => (rough[Math.Max(k - 1, 0)] + 2 * step + rough[Math.Min(k + 1, rough.Length - 1)]) / 4)];
        }
        double position = 0;
        double[] nodes = [0, .. all.Select(step => position += step)];
        int centre = Array.FindIndex(z, value => value >= 0);
        return Array.ConvertAll(nodes, node => node - nodes[behind.Length + centre] + z[centre]);
    }

    /// <summary>The weights with which values at these nodes give speed · u' + D u'', exactly for polynomials.</summary>
    private static double[] Weights(double[] nodes, double at, double speed, double diffusion)
    {
        var lu = new DenseLu(nodes.Length);
        double h = nodes[^1] - nodes[0];
        double[] weights = new double[nodes.Length];
        for (int power = 0; power < nodes.Length; power++)
        {
            weights[power] = power switch
            {
                1 => speed / h,
                2 => 2 * diffusion / (h * h),
                _ => 0,
            };
            for (int k = 0; k < nodes.Length; k++)
            {
                lu[power, k] = Math.Pow((nodes[k] - at) / h, power);
            }
        }
        lu.FactorAndSolve(weights);
        return weights;
    }
}
