namespace Pacemaker.Tissues;

/// <summary>
/// Finds the excursions above a level. A solution that slides along a switch at that level chatters across it by the error of its steps,
/// so a beat must also rise clear of the level, and fall clear of it before the next.
/// </summary>
internal sealed class BeatDetector(double level, double margin)
{
    // The margin is this many tolerances of the variable's size, but no more than this part of its range.
    private const double Noise = 100, WidestMargin = 0.02;

    /// <summary>The level, between its two margins.</summary>
    public double[] Levels { get; } = [level - margin, level, level + margin];

    public static BeatDetector For(double level, (double Low, double High) range, double tolerance)
    {
        double size = Math.Max(Math.Abs(range.Low), Math.Abs(range.High));
        return new BeatDetector(TissueRun.CheckedLevel(level), Math.Min(Noise * tolerance * size, WidestMargin * (range.High - range.Low)));
    }

    /// <summary>The beats, from every passage through each of the <see cref="Levels"/>.</summary>
    public List<Beat> Beats(IEnumerable<(double Level, double Time, bool Rises)> passages)
    {
        List<Beat> beats = [];
        double? rise = null, fall = null, lastEnd = null;
        Beat? current = null;
        bool isOver = false;
        foreach ((double passed, double time, bool rises) in passages.OrderBy(passage => passage.Time))
        {
            rise = passed == level && rises ? time : rise;
            fall ??= passed == level && !rises ? time : null;
            if (passed == Levels[^1] && rises)
            {
                current ??= rise is { } start ? new Beat(start, null, start - lastEnd) : null;
                (fall, isOver) = (null, false);
            }
            // A run that starts above the level has an end with no beat.
            if (passed == Levels[0] && !rises && !isOver)
            {
                Close();
                (current, lastEnd, isOver) = (null, fall, true);
            }
        }
        Close();
        return beats;

        void Close() => beats.AddRange(current is null ? [] : [current with { Duration = fall - current.Start }]);
    }
}
