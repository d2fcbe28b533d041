namespace Pacemaker.Solutions;

/// <summary>A parameter's values at which the rates divide by zero in any state, as where a capacitance or a gate's width is 0.</summary>
internal static class Singularities
{
    /// <summary>Curves stop this fraction of the range short of one. Nearer, the equations are too steep to trust any test.</summary>
    public const double Margin = 1e-5;

    /// <summary>As fractions of the range, its ends included. Those that depend on another free parameter are left out.</summary>
    public static double[] Of(Model model, ParameterRange range, ParameterRange[] free)
    {
        const int Samples = 32;
        Equations equations = model.Equations;
        string[] varying = [.. equations.Inputs, .. free.Where(other => other != range).Select(other => other.Name)];
        Expr[] divisors = equations.Cached($"divisors of {range.Name} without {varying[^1]}", () => Graph.Nodes(equations.Rates)
            .Where(node => node.Op == Op.Divide).Select(node => node[1]).Distinct()
            .Where(divisor => Graph.Symbols(divisor) is var names && names.Contains(range.Name) && !names.Overlaps(varying)).ToArray());
        var zeros = new List<double>();
        foreach (Expr divisor in divisors)
        {
            double ValueOf(string name, double varied) => Text.NameComparer.Equals(name, range.Name) ? varied : model[name];
            double At(double value) => Graph.Evaluate([divisor], name => ValueOf(name, value))[0];
            double[] values = [.. range.Values(Samples).Append(0).Where(range.Contains).Order()], sampled = Array.ConvertAll(values, At);
            zeros.AddRange(values.Where((_, k) => sampled[k] == 0));
            bool ChangesSign(int k) => Math.Min(sampled[k - 1], sampled[k]) < 0 && Math.Max(sampled[k - 1], sampled[k]) > 0;
            zeros.AddRange(Enumerable.Range(1, values.Length - 1).Where(ChangesSign)
                .Select(k => Roots.Between(At, values[k - 1], sampled[k - 1], values[k], sampled[k], 1e-12 * range.Width)));
        }
        return [.. zeros.Select(range.FractionAt).Distinct().Order()];
    }

    /// <summary>Warns of those inside the ranges, across which nothing is followed.</summary>
    public static void Warn(ScaledField field, WarningLog log)
    {
        foreach ((ParameterRange range, double[] fractions) in field.Ranges.Zip(field.SingularValues))
        {
            foreach (double fraction in fractions.Where(fraction => fraction is > 0 and < 1))
            {
                var place = new NamedValues([range.Name], [Math.Round(range.At(fraction) / range.Width, 10) * range.Width + 0.0]);
                string text = $"The equations divide by zero at {WarningLog.Place}. Branches and curves stop on either side.";
                log.Add(WarningKind.Unsupported, text, place);
            }
        }
    }
}
