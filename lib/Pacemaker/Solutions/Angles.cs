namespace Pacemaker;

/// <summary>Variables in which every rate is periodic, such as a phase. States that differ by a period are one state.</summary>
internal static class Angles
{
    /// <summary>Each variable's period in the model's units: 2 pi, 1, or 0 for none.</summary>
    public static double[] Periods(Model model)
    {
        double[] probe = Vectors.Generic(model.Dimension).Times(0.37).AddScaled(1, model.InitialState.Span), rates = model.RatesAt(probe).ToArray();
        double Change(int variable, double shift) => Vectors.Distance(rates, model.RatesAt(probe.Plus(shift, Vectors.Axis(probe.Length, variable))).Span);
        bool Repeats(int i, double period) => Math.Max(Change(i, period), Change(i, -3 * period)) < 1e-10 * Change(i, 0.3 * period);
        return [.. probe.Select((_, i) => Array.Find([1, 2 * Math.PI], period => Repeats(i, period)))];
    }

    /// <summary>Moves each angle of a scaled state into the turn around the initial state, in place.</summary>
    public static double[] Wrap(this ScaledField field, double[] point)
    {
        for (int i = 0; i < field.Periods.Length; i++)
        {
            double period = field.Periods[i] / field.Scales[i];
            // The offset keeps a state exactly half a turn away on one side of the cut.
            point[i] -= period == 0 ? 0 : period * Math.Round((point[i] - field.Model.InitialState[i] / field.Scales[i]) / period - 1e-3);
        }
        return point;
    }

    /// <summary>A point with each angle replaced by its place on a circle.</summary>
    public static double[] OnCircles(this ScaledField field, double[] point)
    {
        double[] placed = point;
        for (int i = 0; i < field.Periods.Length; i++)
        {
            if (field.Periods[i] > 0)
            {
                double radius = field.Periods[i] / field.Scales[i] / (2 * Math.PI);
                placed = [.. placed, radius * Math.Cos(point[i] / radius)];
                placed[i] = radius * Math.Sin(point[i] / radius);
            }
        }
        return placed;
    }

    public static void WarnOfAngles(this ScaledField field, WarningLog log)
    {
        foreach (string name in field.Model.Variables.Where((_, i) => field.Periods.ElementAtOrDefault(i) > 0))
        {
            log.Add(WarningKind.Unsupported, $"{name} is an angle. Its equilibria are given once, and cycles that wind around it are not followed.");
        }
    }
}
