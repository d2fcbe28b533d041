namespace Pacemaker.Solutions;

/// <summary>
/// Variables in which every rate is periodic, such as a phase. States that differ by whole turns are one state,
/// and a cycle may wind: it closes when each angle has advanced by whole turns.
/// </summary>
internal static class Angles
{
    /// <summary>Each variable's period in the model's units: 2 pi, 1, or 0 for none.</summary>
    public static double[] Periods(Model model)
    {
        // The probe lies off the initial state, which may be special. A whole turn must change the rates far less than a part of one does.
        const double Offset = 0.37, PartOfTurn = 0.3, Rounding = 1e-10;
        double[] probe = Vectors.Generic(model.Dimension).Times(Offset).AddScaled(1, model.InitialState.Span);
        double[] rates = model.RatesAt(probe).ToArray();
        double[] Shifted(int variable, double shift) => probe.Plus(shift, Vectors.Axis(probe.Length, variable));
        double Change(int variable, double shift) => Vectors.Distance(rates, model.RatesAt(Shifted(variable, shift)).Span);
        bool Repeats(int i, double turn) => Math.Max(Change(i, turn), Change(i, -3 * turn)) < Rounding * Change(i, PartOfTurn * turn);
        double PeriodOf(string name, int i) => name == StandardForm.Phase ? Math.Tau : Array.Find([1, Math.Tau], turn => Repeats(i, turn));
        return [.. model.Variables.Select(PeriodOf)];
    }

    extension(ScaledField scaled)
    {
        public bool HasAngles => scaled.Periods.Length > 0;

        /// <summary>On a line no orbit can come back.</summary>
        public bool MayHaveCycles => scaled.Dimension > 1 || scaled.HasAngles;

        /// <summary>One turn of a variable in its scaled units, or 0 if it is no angle.</summary>
        public double Turn(int variable) => variable < scaled.Periods.Length ? scaled.Periods[variable] / scaled.Scales[variable] : 0;

        /// <summary>The whole turns nearest to a change in a scaled variable, in its units.</summary>
        public double WholeTurns(int variable, double change) =>
            scaled.Turn(variable) is > 0 and double turn ? turn * Math.Round(change / turn) : 0;

        /// <summary>Moves each angle of a scaled state into the turn around the initial state, in place.</summary>
        public double[] Wrap(double[] point)
        {
            for (int i = 0; i < scaled.Periods.Length; i++)
            {
                const double Offset = 1e-3;
                // The offset keeps a state exactly half a turn away on one side of the cut.
                point[i] -= scaled.WholeTurns(i, point[i] - scaled.Model.InitialState[i] / scaled.Scales[i] - Offset * scaled.Turn(i));
            }
            return point;
        }

        /// <summary>The distance between two scaled states, the shorter way round each angle.</summary>
        public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        {
            if (!scaled.HasAngles)
            {
                return Vectors.Distance(a, b);
            }
            double sum = 0;
            for (int i = 0; i < a.Length; i++)
            {
                double gap = a[i] - b[i] - scaled.WholeTurns(i, a[i] - b[i]);
                sum += gap * gap;
            }
            return Math.Sqrt(sum);
        }

        /// <summary>As <see cref="Vectors.Gap"/>, the shorter way round each angle.</summary>
        public double Gap(double[] a, double[] b)
        {
            double worst = 0;
            for (int i = 0; i < scaled.Dimension; i++)
            {
                double change = a[i] - b[i];
                worst = Math.Max(worst, Math.Abs(change - scaled.WholeTurns(i, change)) / (1 + Math.Abs(b[i])));
            }
            return worst;
        }

        /// <summary>The time up to which a simulation may step, so that no angle passes more than a small part of a turn unseen.</summary>
        public double Horizon(Flow flow, double limit)
        {
            const double MostOfTurn = 0.2;
            double span = double.PositiveInfinity;
            for (int i = 0; i < scaled.Periods.Length; i++)
            {
                span = scaled.Periods[i] > 0 ? Math.Min(span, MostOfTurn * scaled.Periods[i] / Math.Abs(flow.Stepper.Slope[i])) : span;
            }
            return span < Math.Abs(limit - flow.Time) ? flow.Time + Math.CopySign(span, limit - flow.Time) : limit;
        }

        /// <summary>A point with each angle as a place on a circle: one coordinate in its own position, and one at the end.</summary>
        public double[] OnCircles(double[] point) => scaled.OnCircles(point, valuesPerVariable: 1);

        /// <summary>The same for the values at the nodes of an orbit.</summary>
        public (TimeMesh Mesh, double[] Values) OnCircles(TimeMesh mesh, double[] u)
        {
            if (!scaled.HasAngles)
            {
                return (mesh, u);
            }
            int nodes = TimeMesh.NodeCount * mesh.Intervals;
            double[] placed = scaled.OnCircles(u[..(mesh.Dimension * nodes)], nodes);
            return (new TimeMesh(placed.Length / nodes, mesh.Knots), placed);
        }

        private double[] OnCircles(double[] values, int valuesPerVariable)
        {
            for (int i = 0; i < scaled.Periods.Length; i++)
            {
                if (scaled.Turn(i) / Math.Tau is > 0 and double radius)
                {
                    int end = values.Length;
                    Array.Resize(ref values, end + valuesPerVariable);
                    for (int k = 0, at = i * valuesPerVariable; k < valuesPerVariable; k++, at++)
                    {
                        (double sine, double cosine) = Math.SinCos(values[at] / radius);
                        (values[at], values[end + k]) = (radius * sine, radius * cosine);
                    }
                }
            }
            return values;
        }
    }

    extension(OrbitSystem system)
    {
        /// <summary>How far each scaled variable advances over a cycle: whole turns for an angle, and otherwise nothing.</summary>
        public double[] Advance(double[] u)
        {
            double[] advance = new double[system.Mesh.Dimension];
            for (int i = 0; i < advance.Length; i++)
            {
                double change = u[system.Mesh.KnotIndex(i, system.Mesh.Intervals)] - u[system.Mesh.KnotIndex(i, 0)];
                advance[i] = system.Field.WholeTurns(i, change);
            }
            return advance;
        }

        /// <summary>How often a cycle winds around each variable.</summary>
        public int[] Turns(double[] u) =>
            [.. system.Advance(u).Select((advance, i) => advance == 0 ? 0 : (int)Math.Round(advance / system.Field.Turn(i)))];

        /// <summary>A cycle as a function of any time, in periods. Its angles run on from one period to the next.</summary>
        public Shape Unrolled(double[] u)
        {
            Shape shape = system.Mesh.ShapeOf(u);
            double[] advance = system.Advance(u);
            return (time, state) =>
            {
                double periods = Math.Floor(time);
                shape(time - periods, state);
                for (int i = 0; i < advance.Length; i++)
                {
                    state[i] += periods * advance[i];
                }
            };
        }
    }
}
