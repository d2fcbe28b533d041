namespace Pacemaker.Integration;

/// <summary>
/// Carries out a model's <c>global</c> resets: ends a step where a condition crosses zero, and makes the jump before the next.
/// </summary>
internal sealed class ResetWatch
{
    // Resets that crowd towards one instant, as a bouncing ball's do, would never let time pass.
    private const int MostCrowdedResets = 1000;
    private const double Crowded = 1e-10;

    private readonly Model model;
    private readonly IReadOnlyList<Reset> resets;
    private readonly RightHandSide evaluate;
    private readonly int[] firstRows;
    private readonly double[] before;
    private readonly double[] values;
    private readonly double[] state;
    private readonly List<int> due = [];
    private double lastTime = double.NegativeInfinity;
    private int crowded;

    public ResetWatch(Model model, Stepper stepper)
    {
        Equations equations = model.Equations;
        (this.model, resets, state) = (model, equations.Resets, new double[model.Dimension]);
        evaluate = Flow.Bind(equations.KernelOf("resets", () => equations.ResolvedResets), model);
        // Each reset has a row for its condition, and then one for each assignment.
        int rows = 0;
        firstRows = new int[resets.Count];
        foreach ((int k, Reset reset) in resets.Index())
        {
            firstRows[k] = rows;
            rows += 1 + reset.Assignments.Count;
        }
        (before, values) = (new double[rows], new double[rows]);
        // "global 0 t {...}" is XPPAUT's way to compute an initial state.
        evaluate(stepper.Time, stepper.State, before);
        due.AddRange(Enumerable.Range(0, resets.Count).Where(k => resets[k].Direction == 0 && before[firstRows[k]] == 0));
        Jump(stepper, stepper.Time);
    }

    /// <summary>
    /// Applies the resets at which the last step ended, and any that they set off, each once. The stepper starts again at
    /// <paramref name="time"/>.
    /// </summary>
    public void Jump(Stepper stepper, double time)
    {
        if (due.Count == 0)
        {
            return;
        }
        crowded = time - lastTime <= Crowded * Math.Abs(time) ? crowded + 1 : 0;
        if (crowded > MostCrowdedResets)
        {
            throw new ComputationException($"In {model.Name}, resets follow one another without end at t = {time.Show()}.");
        }
        lastTime = time;
        stepper.State.CopyTo(state, 0);
        for (int next = 0; next < due.Count; next++)
        {
            foreach ((int i, Definition assignment) in resets[due[next]].Assignments.Index())
            {
                state[model.VariableIndex(assignment.Name)] = before[firstRows[due[next]] + 1 + i];
            }
            evaluate(time, state, values);
            due.AddRange([.. Enumerable.Range(0, resets.Count).Where(HasCrossed).Except(due)]);
            values.CopyTo(before, 0);
        }
        due.Clear();
        stepper.Start(time, state);
    }

    /// <summary>Cuts the step that was just taken at its first crossing, if it has one.</summary>
    public void Inspect(Stepper stepper)
    {
        evaluate(stepper.Time, stepper.State, values);
        if (AnyHasCrossed())
        {
            // Bisection ends just past the crossing, so the same one is never found again.
            (_, double late) = Bisection.Edge(time => !AnyHasCrossedBy(stepper, time), stepper.PreviousTime, stepper.Time);
            stepper.CutAt(late);
            evaluate(late, stepper.State, values);
            due.AddRange(Enumerable.Range(0, resets.Count).Where(HasCrossed));
        }
        values.CopyTo(before, 0);
    }

    private bool AnyHasCrossedBy(Stepper stepper, double time)
    {
        stepper.Interpolate(time, state);
        evaluate(time, state, values);
        return AnyHasCrossed();
    }

    private bool AnyHasCrossed()
    {
        for (int k = 0; k < resets.Count; k++)
        {
            if (HasCrossed(k))
            {
                return true;
            }
        }
        return false;
    }

    private bool HasCrossed(int k)
    {
        int passage = Roots.Passage(before[firstRows[k]], values[firstRows[k]]);
        return passage != 0 && passage != -resets[k].Direction;
    }
}
