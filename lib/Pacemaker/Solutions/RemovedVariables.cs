namespace Pacemaker.Solutions;

/// <summary>
/// The variables that conserved totals took out of a model's <see cref="StandardForm"/>. They are numbered after those of the field,
/// and are reported and kept to their bounds like the others.
/// </summary>
internal static class RemovedVariables
{
    extension(ScaledField scaled)
    {
        /// <summary>The field's variables and the removed ones.</summary>
        public int AllVariables => scaled.Dimension + scaled.Model.Totals.Count;

        public string NameOf(int variable) =>
            variable < scaled.Dimension ? scaled.Model.Variables[variable] : scaled.Model.Totals[variable - scaled.Dimension].Removed;

        /// <summary>The number here of each variable of the model as written.</summary>
        public int[] WrittenOrder
        {
            get
            {
                string[] names = [.. Enumerable.Range(0, scaled.AllVariables).Select(scaled.NameOf)];
                return [.. (scaled.Model.Notes.Form?.Written ?? scaled.Model).Variables.Select(names.IndexOfName)];
            }
        }

        /// <summary>The variables of the model as written, from a scaled value for each of the field's and each removed one.</summary>
        public NamedValues Written(double[] values) =>
            new([.. scaled.WrittenOrder.Select(scaled.NameOf)], [.. scaled.WrittenOrder.Select(i => values[i] * scaled.SizeOf(i))]);

        /// <summary>The state of the model as written, from a scaled state and a vector that ends with the free parameters.</summary>
        public NamedValues WrittenState(ReadOnlySpan<double> state, double[] unknowns) =>
            (scaled.Model.Totals.Count > 0 ? scaled.ModelAt(unknowns) : scaled.Model).WrittenState(scaled.Unscaled(state));

        /// <summary>A variable's typical size. That of a removed one is set by the terms from which it is computed.</summary>
        public double SizeOf(int variable)
        {
            if (variable < scaled.Dimension)
            {
                return scaled.Scales[variable];
            }
            double size = Math.Abs(scaled.Model.Totals[variable - scaled.Dimension].Value) + Vectors.Norm(scaled.Terms(variable));
            return size > 0 ? size : 1;
        }

        /// <summary>A variable's scaled value at an equilibrium, and its gradient in the unknowns.</summary>
        public (double Value, double[] Gradient) Level(double[] u, int variable)
        {
            if (variable < scaled.Dimension)
            {
                return (u[variable], Vectors.Axis(u.Length, variable));
            }
            const double Step = 1e-6;
            double Total(double[] unknowns) => scaled.ModelAt(unknowns)[scaled.Model.Totals[variable - scaled.Dimension].Name];
            double Slope(int unknown) => (Total(u.Plus(Step, Vectors.Axis(u.Length, unknown))) - Total(u)) / Step;
            double[] terms = scaled.Terms(variable);
            double[] gradient = [.. terms, .. Enumerable.Range(scaled.Dimension, scaled.FreeCount).Select(Slope)];
            return ((Total(u) + Vectors.Dot(terms, u)) / scaled.SizeOf(variable), gradient.Times(1 / scaled.SizeOf(variable)));
        }

        /// <summary>What each of the field's scaled variables adds to a removed one, in the model's units.</summary>
        private double[] Terms(int removed)
        {
            NamedValues weights = scaled.Model.Totals[removed - scaled.Dimension].Weights;
            return [.. scaled.Model.Variables.Select((name, i) => weights.Names.Contains(name) ? -weights[name] * scaled.Scales[i] : 0)];
        }
    }

    /// <summary>The lowest and highest scaled values of a removed variable in a solution.</summary>
    public static (double Low, double High) RemovedExtent(this CurvePoint solution, int variable)
    {
        if (solution.System is OrbitSystem orbit)
        {
            return new TimeMesh(1, orbit.Mesh.Knots).Extent(orbit.RemovedAtNodes(solution.U, variable), 0);
        }
        double value = solution.Field.Level(solution.U, variable).Value;
        return (value, value);
    }

    /// <summary>A removed variable's scaled values along an orbit, laid out as an orbit in one variable.</summary>
    public static double[] RemovedAtNodes(this OrbitSystem system, double[] u, int variable)
    {
        double[] origin = [.. new double[system.Mesh.Dimension], .. system.FreeParameters(u)];
        (double constant, double[] gradient) = system.Field.Level(origin, variable);
        double[] plain = system.PlainUnknowns(u), values = new double[TimeMesh.NodeCount * system.Mesh.Intervals];
        Array.Fill(values, constant);
        for (int i = 0; i < system.Mesh.Dimension; i++)
        {
            values.AddScaled(gradient[i], plain.AsSpan(system.Mesh.Index(i, 0, 0), values.Length));
        }
        return values;
    }
}
