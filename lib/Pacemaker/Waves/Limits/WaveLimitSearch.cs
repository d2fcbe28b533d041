namespace Pacemaker.Waves;

/// <summary>
/// Follows a wave along each of two parameters as far as its first fold or its end. What it meets on the way seeds a curve in the plane.
/// </summary>
internal sealed class WaveLimitSearch(Wave wave, ParameterRange x, ParameterRange y)
{
    // Stability is judged at this many waves of each line, and between those that disagree.
    private const int JudgedWaves = 8;

    // A seed this near a curve of its kind, as a part of the range, lies on it.
    private const double SamePlace = 1e-4;

    private readonly MovingFrame frame = wave.Frame;
    private readonly List<WaveLimit> curves = [];
    private readonly List<string> warnings = [];

    public WaveLimits Run()
    {
        foreach (ParameterRange varied in (ParameterRange[])[x, y])
        {
            var kind = new WaveCurve(frame, ^1, (0, 1)) { EndsAtFold = true };
            SolutionCurve line = WaveContinuation.Through(WaveContinuation.Start(wave, varied), kind);
            foreach (CurvePoint fold in WaveCurve.Folds(line, point => point.Parameter))
            {
                Follow(WaveLimitKind.Fold, fold, _ => new FoldCondition());
            }
            foreach ((BranchEnd end, CurvePoint last) in line.Ends)
            {
                SeedFromEnd(end, last);
            }
            SeedFromVerdicts(line);
        }
        return new WaveLimits(wave, x, y, curves, warnings);
    }

    private static string Where(CurvePoint point) => NamedValues.Show(point.Parameters.Last());

    private void SeedFromEnd(BranchEnd end, CurvePoint last)
    {
        if (WaveEndings.Meeting(last) is var (knot, equilibrium))
        {
            FollowSplitting(last, knot, equilibrium);
        }
        else if (end != WaveCurve.PastFold && end.Kind is not (EndKind.Boundary or EndKind.ClosedLoop))
        {
            warnings.Add($"The wave also ends at {Where(last)}, where {end.Cause}. That limit is not followed.");
        }
    }

    private void SeedFromVerdicts(SolutionCurve line)
    {
        if (wave.Model.Equations.HasJumps && WaveSpectrum.GrowthIfKnown(wave) is null)
        {
            warnings.Add($"A rate jumps, so the wave's stability along {line.First.Parameters.Names[^1]} was not judged.");
            return;
        }
        var stability = new BranchStability(frame, line, JudgedWaves);
        warnings.AddRange(stability.Undecided.Select(one => $"The stability of the wave at {Where(one.Profile.Source)} is undecided."));
        foreach (StabilityChange change in stability.Changes)
        {
            CurvePoint seed = change.Wave.Profile.Source;
            if (change.Condition is { } condition)
            {
                Follow(condition.IsEssential ? WaveLimitKind.EssentialInstability : WaveLimitKind.Hopf, seed, _ => condition);
            }
            else if (!change.IsAtFold)
            {
                warnings.Add($"A real eigenvalue changes sign near {Where(seed)} with no fold, as where a standing pulse starts to drift. "
                    + "That limit is not followed.");
            }
        }
    }

    /// <summary>
    /// The two fronts need two conditions between them, of which the speed meets one. Either one front needs both and the other none,
    /// as at a T-point, or each has a speed of its own and the two must be equal.
    /// </summary>
    private void FollowSplitting(CurvePoint last, int knot, double[] equilibrium)
    {
        var system = (ConnectionSystem)last.System;
        CurvePoint back = WaveSystem.Part(last, ..(knot + 1), system.EquilibriumAt(last.U), equilibrium);
        CurvePoint front = WaveSystem.Part(last, knot.., equilibrium, system.EquilibriumAt(last.U, atEnd: true));
        int Codimension(CurvePoint part) => ((ConnectionSystem)part.System).Codimension;
        LimitCondition EqualSpeeds(ScaledField field)
        {
            (WaveSystem other, double[] u) = WaveSystem.Freed(back, field, Fractions(back, field));
            return new EqualSpeedsCondition(other, u);
        }
        Follow(WaveLimitKind.Splitting, Codimension(back) > 1 ? back : front, field => Codimension(back) == 1 ? EqualSpeeds(field) : null);
    }

    /// <summary>The speed and both parameters of a point of a line, as fractions of the plane's ranges.</summary>
    private static double[] Fractions(CurvePoint point, ScaledField plane)
    {
        Model model = point.Field.ModelAt(point.U);
        return [.. plane.Ranges.Select(range => range.FractionAt(model[range.Name]))];
    }

    private void Follow(WaveLimitKind kind, CurvePoint seed, Func<ScaledField, LimitCondition?> conditionIn)
    {
        ScaledField line = seed.Field;
        var field = new ScaledField(wave.Model, line.Scales, line.Ranges[0], x, y);
        bool isAlongX = line.Ranges[1].Name == x.Name;
        (Index varied, Index held) = isAlongX ? (^2, ^1) : (^1, ^2);
        double[] fractions = Fractions(seed, field);
        bool HoldsSeed(WaveLimit limit) => WaveCurve.Crossings(limit.Curve, point => point.U[held], fractions[held])
            .Exists(point => Math.Abs(point.U[varied] - fractions[varied]) < SamePlace);
        if (curves.Exists(limit => limit.Kind == kind && HoldsSeed(limit)))
        {
            return;
        }
        LimitCondition? condition = conditionIn(field);
        double[]? across = condition is null ? null : Across(kind, seed, varied);
        (WaveSystem system, double[] u) = WaveSystem.Freed(seed, field, fractions, condition, across);
        if (system.Settle(u, Vectors.Axis(u.Length, held), rounds: 3) is { } start)
        {
            curves.Add(new WaveLimit(kind, frame, WaveContinuation.Through(start, new WaveLimitCurve(frame))));
        }
        else
        {
            warnings.Add($"The wave has a limit of the kind {kind} near {Where(seed)}, which could not be followed.");
        }
    }

    /// <summary>The direction of the seed's line, which crosses the curve. At a fold it is not that of the parameter.</summary>
    private static double[] Across(WaveLimitKind kind, CurvePoint seed, Index varied)
    {
        double[] direction = kind == WaveLimitKind.Fold ? [.. seed.Tangent[..^1], 0, 0] : new double[seed.U.Length + 1];
        direction[varied] = kind == WaveLimitKind.Fold ? 0 : 1;
        return direction;
    }
}
