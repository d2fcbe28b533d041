namespace Pacemaker.Solutions;

/// <summary>The times at which a periodic input jumps or bends. They are found as in a simulation, so no pulse is too narrow.</summary>
internal static class ForcingJumps
{
    public static bool Exist(ScaledField field) =>
        field.Model.IsForced && TimeInputs.Of(field.Model.Notes.Form!.Written.Equations).HasSwitches;

    /// <summary>Those within a cycle, as fractions of its period.</summary>
    public static IEnumerable<double> Within(ScaledField field, TimeMesh mesh, double[] u)
    {
        Model model = field.ModelAt(u);
        double TimeAt(int knot) => u[mesh.KnotIndex(mesh.Dimension - 1, knot)] * field.Scales[^1] / model.ForcingFrequency;
        (double start, double end) = (TimeAt(0), TimeAt(mesh.Intervals));
        return Between(model, start, end).Select(time => (time - start) / (end - start));
    }

    /// <summary>Warns of free parameters that move the jumps within the cycle, as a pulse's width does, unseen by derivatives.</summary>
    public static void Report(ScaledField field, WarningLog log)
    {
        // No jump lies on the ends of this cycle, and no parameter is special at these fractions of its range.
        const double Start = 0.1234567, Generic = 0.618, Other = 0.637, Rounding = 1e-9;
        double[] Phases(Model model)
        {
            double frequency = model.ForcingFrequency;
            return [.. Between(model, Start / frequency, (Start + Math.Tau) / frequency).Select(time => time * frequency)];
        }
        Model model = field.ModelAt([Generic, Generic]);
        bool Moves(ParameterRange range) =>
            Phases(model).Zip(Phases(model.With(range.Name, range.At(Other)))).Any(pair => Math.Abs(pair.First - pair.Second) > Rounding);
        foreach (ParameterRange range in Exist(field) ? field.Ranges.Where(Moves) : [])
        {
            string advice = "so branches may stall and their points are less accurate. A smooth pulse, made with tanh, has no such limit.";
            log.Add(WarningKind.Unsupported, $"{range.Name} moves a jump of the input within its cycle, {advice}");
        }
    }

    private static IEnumerable<double> Between(Model model, double start, double end)
    {
        var schedule = new InputSchedule(model.AsWritten(), start, findsPulses: false);
        for (double time = schedule.Stop; time < end; time = schedule.Stop)
        {
            if (schedule.Reach(time))
            {
                yield return time;
            }
        }
    }
}
