namespace Pacemaker;

/// <summary>Follows waves as a parameter or the wavelength changes. The speed is always a further unknown.</summary>
public static class WaveContinuation
{
    private const string Wavelength = "wavelength";

    // Two families are one if they share a train whose speed and height agree this closely.
    private const double SameTrain = 1e-4;

    // The unknowns of a train end with the logarithm of its wavelength, and then its speed.
    private static readonly Index LogWavelength = ^2;

    /// <summary>
    /// Follows a wave both ways, and round folds, in a parameter of the cell or a diffusion coefficient such as <c>D_V</c>.
    /// A train keeps its wavelength, unless <c>wavelength</c> is what is varied.
    /// </summary>
    public static WaveBranch Follow(this Wave wave, ParameterRange range)
    {
        if (wave.Wavelength is { } wavelength && range.Name.IsSameName(Wavelength))
        {
            range = Wavelengths(range.Low, range.High);
            range.StartAt(wavelength);
            return Family(wave.Frame, TrainStart(wave, growth: range.High / wavelength), range)!;
        }
        range = Checked(wave, range);
        SolutionCurve curve = Through(Start(wave, range), new WaveCurve(wave.Frame, ^1, (0, 1)));
        return new WaveBranch(range.Name, wave.Frame, point => point.Parameters[1], curve);
    }

    /// <summary>
    /// The curves in two parameters on which a pulse or a front folds, changes its stability, or splits. They are those that it meets
    /// along either parameter from where it is now, up to its first fold.
    /// </summary>
    public static WaveLimits Limits(this Wave wave, ParameterRange horizontal, ParameterRange vertical)
    {
        wave.RequireEnds("Limits");
        (horizontal, vertical) = (Checked(wave, horizontal), Checked(wave, vertical));
        return horizontal.Name != vertical.Name
            ? new WaveLimitSearch(wave, horizontal, vertical).Run()
            : throw new InputException($"Limits lie in the plane of two parameters, but both are '{horizontal.Name}'.");
    }

    /// <summary>
    /// The wave trains with wavelengths between two lengths: speed against wavelength is the tissue's nonlinear dispersion relation.
    /// It is the first of the <see cref="TrainFamilies"/>.
    /// </summary>
    /// <exception cref="ComputationException">No family is found that reaches these wavelengths.</exception>
    public static WaveBranch Trains(this Tissue tissue, double shortest, double longest) =>
        Families(tissue, Wavelengths(shortest, longest)).FirstOrDefault() ?? throw new ComputationException(
            $"No wave train of {tissue.Cell.Name} was found with a wavelength from {shortest.Show()} to {longest.Show()}. "
            + "Trains were sought from a row of pulses, from the cell's stable cycles, and from ripples on its equilibria.");

    /// <summary>
    /// Each family of trains that reaches these wavelengths from a row of pulses, from a stable cycle of the cell spread out in space,
    /// or from a small ripple on an equilibrium, as Turing patterns do. There may be none.
    /// </summary>
    public static IReadOnlyList<WaveBranch> TrainFamilies(this Tissue tissue, double shortest, double longest)
    {
        var families = new List<WaveBranch>();
        foreach (WaveBranch family in Families(tissue, Wavelengths(shortest, longest)))
        {
            Wave member = family.Waves[family.Waves.Count / 2];
            double height = member.Height, speed = Math.Max(Math.Abs(member.Speed), member.NaturalSpeed);
            bool IsMember(Wave other) =>
                Math.Abs(other.Speed - member.Speed) < SameTrain * speed && Math.Abs(other.Height - height) < Math.Sqrt(SameTrain) * height;
            if (!families.Exists(known => known.At(member.Wavelength!.Value).Any(IsMember)))
            {
                families.Add(family);
            }
        }
        return families;
    }

    internal static SolutionCurve Through(CurvePoint start, CurveKind kind, Index? rising = null)
    {
        SolutionCurve curve = Driver.Through(start.Tangent[rising ?? ^1] < 0 ? start.Reversed() : start, kind);
        Work.ThrowIfCancelled();
        return curve;
    }

    /// <summary>A wave as a point of its branch in a parameter.</summary>
    internal static CurvePoint Start(Wave wave, ParameterRange range)
    {
        (ScaledField field, double[] u) = Freed(wave, growth: 1, range);
        DefiningSystem system = wave.Kind == WaveKind.Train
            ? new FixedWavelengthSystem(field, wave.Profile.System.Mesh, u)
            : WaveSystem.Freed(wave.Profile.Source, field, u[^2..]).System;
        if (system is ConnectionSystem { Codimension: > 1 })
        {
            throw new InputException(
                "This front is part of a wave that has split, and exists only on that curve. Follow the whole wave instead.");
        }
        return system.Settle(u, Vectors.Axis(u.Length, ^1))
            ?? throw new ComputationException($"The wave cannot be followed in {range.Name} from here: it may lie on a fold.");
    }

    /// <summary>
    /// Refuses a range in which the wave cannot be followed, and otherwise gives it under the spelling of the wave equations.
    /// </summary>
    private static ParameterRange Checked(Wave wave, ParameterRange range)
    {
        int index = wave.Model.ParameterIndex(range.Name);
        range = range.Spelt(wave.Model.Parameters.Names[index]);
        if (index == wave.Frame.SpeedIndex)
        {
            throw new InputException("The speed is found, not varied. Vary a parameter.");
        }
        if (index > wave.Frame.SpeedIndex && range.Low <= 0)
        {
            throw new InputException($"The range of {range} must be positive.");
        }
        range.StartAt(wave.Model[range.Name]);
        wave.Tissue.RequireTotalsKept(range.Name);
        return range;
    }

    private static ParameterRange Wavelengths(double shortest, double longest) =>
        ParameterRange.Vary(Wavelength, Require.Positive(shortest, "The shortest wavelength"), longest);

    /// <summary>A wave's unknowns with its speed free in a new range, and with any further parameter free too.</summary>
    private static (ScaledField Field, double[] U) Freed(Wave wave, double growth, params ParameterRange[] further)
    {
        OrbitSystem source = wave.Profile.System;
        ParameterRange speeds = wave.Frame.Speeds(wave.Speed, wave.Profile.Extents, growth);
        double[] orbit = source.PlainUnknowns(wave.Profile.Source.U)[..^source.Field.FreeCount];
        double[] u = [.. orbit, speeds.FractionAt(wave.Speed), .. further.Select(range => range.StartAt(wave.Model[range.Name]))];
        return (new ScaledField(wave.Model, source.Field.Scales, [speeds, .. further]), u);
    }

    private static CurvePoint TrainStart(Wave train, double growth)
    {
        (ScaledField field, double[] u) = Freed(train, growth);
        var system = new CycleSystem(field, train.Profile.System.Mesh, u, WaveSystem.MeshTolerance);
        return system.Settle(u, Vectors.Axis(u.Length, LogWavelength))
            ?? throw new ComputationException("The train cannot be followed in its wavelength from here: it may lie on a fold.");
    }

    private static IEnumerable<WaveBranch> Families(Tissue tissue, ParameterRange range)
    {
        var frame = new MovingFrame(tissue);
        frame.RequireIsolatedWaves();
        bool anyFound = false;
        for (int pass = 0; pass < 2 && !anyFound; pass++)
        {
            foreach ((CurvePoint seed, bool isRipple) in TrainSeeds.All(frame, range.High, isLastResort: pass > 0))
            {
                if (new Wave(frame, seed).Trespasser is null && Family(frame, seed, range, isRipple) is { } family)
                {
                    anyFound = true;
                    yield return family;
                }
            }
        }
    }

    /// <summary>The part of a train's family that first comes within a range of wavelengths, if one does. A ripple can only grow.</summary>
    private static WaveBranch? Family(MovingFrame frame, CurvePoint seed, ParameterRange range, bool isRipple = false)
    {
        (double low, double high, double start) = (Math.Log(range.Low), Math.Log(range.High), seed.U[LogWavelength]);
        if (start < low - WaveCurve.OnBound || start > high + WaveCurve.OnBound)
        {
            // The family may first lead away from the range, by up to a factor of e.
            double edge = Math.Clamp(start, low, high);
            var approach = new WaveCurve(frame, LogWavelength, start > high ? (high, start + 1) : (start - 1, low));
            CurvePoint? Entry(CurvePoint from)
            {
                CurvePoint last = Driver.From(from, WaveEndings.AtBoundary, approach).Last;
                return Math.Abs(last.U[LogWavelength] - edge) < WaveCurve.OnBound ? last : null;
            }
            CurvePoint towards = isRipple || seed.Tangent[LogWavelength] * (edge - start) > 0 ? seed : seed.Reversed();
            CurvePoint? entry = Entry(towards) ?? (isRipple ? null : Entry(towards.Reversed()));
            Work.ThrowIfCancelled();
            if (entry is null)
            {
                return null;
            }
            (seed, isRipple) = (entry, false);
        }
        var kind = new WaveCurve(frame, LogWavelength, (low, high));
        SolutionCurve curve = isRipple ? Driver.From(seed, WaveEndings.Shrunk, kind) : Through(seed, kind, LogWavelength);
        Work.ThrowIfCancelled();
        return new WaveBranch(range.Name, frame, point => Math.Exp(point.U[LogWavelength]), curve);
    }
}
