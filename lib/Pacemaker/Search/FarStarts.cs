namespace Pacemaker.Search;

/// <summary>Seeded scaled states from which to run a model, within the bounds that it keeps and those that it is given.</summary>
internal static class FarStarts
{
    /// <summary>In typical sizes. A large response can lie well beyond all that the initial state leads to.</summary>
    private static readonly double[] Radii = [1, 2, 3, 6, 15];

    /// <summary>
    /// By turns a start lies anywhere, or is an equilibrium with one variable kicked. Each variable reaches as far as it does in any
    /// stable equilibrium, and at least its typical size, times a radius that is drawn unless it is given.
    /// </summary>
    public static IEnumerable<double[]> Around(
        ScaledField field, double parameter, IEnumerable<Equilibrium> equilibria, Random random, double? given = null)
    {
        const double Rare = 1e-3, Slight = 0.02, MostFaster = 10;
        const int MostHalvings = 8;
        double[] initial = field.Scaled(field.Model.InitialState.Span);
        double[][] stable = [initial, .. equilibria.Where(one => one.IsStable).Select(one => one.Point)];
        double[][] centres = [.. equilibria.Where(one => one.IsPhysical).Select(one => one.Point).DefaultIfEmpty(initial)];
        double Draw(int i, double radius)
        {
            (double low, double high) = Limits(field, i);
            double reach = radius * Math.Max(1, stable.Max(state => Math.Abs(state[i])));
            double share = random.NextDouble();
            if (field.Turn(i) > 0 || !double.IsFinite(low))
            {
                return Math.Min(high, initial[i] + (2 * share - 1) * (field.Turn(i) > 0 ? field.Turn(i) / 2 : reach));
            }
            // A species or a gene is as often rare as common.
            return low + Math.Min(high - low, reach) * (random.Next(2) == 0 ? share : Math.Pow(Rare, share));
        }
        bool KeepsTotals(double[] state) => Enumerable.Range(field.Dimension, field.Model.Totals.Count)
            .All(i => field.Level([.. state, parameter], i).Value >= Limits(field, i).Low);
        // Far out a gate's rates can be huge, and a run spends its steps on coming back.
        double[] Jacobian(double[] state) => field.JacobianAt([.. state[..field.Dimension], parameter]);
        double fastest = MostFaster * centres.Append(initial).Max(state => Jacobian(state).Max(Math.Abs));
        bool IsTame(double[] state) => Jacobian(state).Where((_, k) => k % (state.Length + 1) == 0).All(rate => Math.Abs(rate) <= fastest);
        for (bool isKick = false; ; isKick = !isKick && given is null)
        {
            double radius = given ?? Radii[random.Next(Radii.Length)];
            double[] start = [.. initial.Select((_, i) => Draw(i, radius))], centre = centres[random.Next(centres.Length)];
            int kicked = random.Next(start.Length);
            start = [.. start.Select((value, i) => isKick && i != kicked ? double.Lerp(centre[i], value, Slight) : value)];
            for (int halvings = 0; halvings < MostHalvings && !(KeepsTotals(start) && IsTame(start)); halvings++)
            {
                start = start.Plus(1, initial).Times(0.5);
            }
            yield return start;
        }
    }

    /// <summary>The tighter of the bounds that a scaled variable keeps and is given.</summary>
    public static (double Low, double High) Limits(ScaledField field, int variable)
    {
        ((double low, double high), (double givenLow, double givenHigh)) = (field.Physical.Value[variable], field.Model.BoundsOf(variable));
        return (Math.Max(low, givenLow) / field.SizeOf(variable), Math.Min(high, givenHigh) / field.SizeOf(variable));
    }
}
