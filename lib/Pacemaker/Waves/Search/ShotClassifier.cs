namespace Pacemaker.Waves;

/// <summary>How a shot ends. Shots on both sides of a pulse may fall back, one of them after a further hump.</summary>
internal readonly record struct ShotEnding(ShotOutcome Outcome, int Humps = 0);

/// <summary>Watches a shot's height above the state ahead, as far as it tells shots on the two sides of a wave apart.</summary>
/// <param name="Ceiling">The height past which it has overshot.</param>
/// <param name="Floor">The height below which it has fallen back.</param>
internal record struct ShotClassifier(double Ceiling, double Floor)
{
    private const int MostHumps = 4;

    // As parts of the first peak: the smallest turn that is no error of integration, the height that counts as rest, and that of a new
    // spike.
    private const double Ripple = 1e-3, NearRest = 0.1, NewSpike = 0.5;

    private double peak, trough, lastTurn;
    private bool isFalling, hasPeaked;

    /// <summary>How often it has climbed again, above rest.</summary>
    public int Humps { get; set; }

    /// <summary>Takes the next height, and gives the ending once it is known.</summary>
    public ShotEnding? Add(double height)
    {
        double ripple = Ripple * peak;
        if (isFalling ? height > Math.Max(lastTurn, 0) + ripple : height < lastTurn - ripple)
        {
            Humps += isFalling ? 1 : 0;
            isFalling = !isFalling;
            hasPeaked = true;
        }
        lastTurn = isFalling ? Math.Min(lastTurn, height) : Math.Max(lastTurn, height);
        peak = hasPeaked ? peak : lastTurn;
        trough = hasPeaked ? Math.Min(trough, height) : lastTurn;
        // A second spike counts as a miss. Otherwise the bisection could as well close in on a wave of many pulses.
        if (trough < NearRest * peak && !isFalling && height > NewSpike * peak)
        {
            return new ShotEnding(ShotOutcome.FiresAgain);
        }
        if (height < Floor)
        {
            return new ShotEnding(ShotOutcome.FallsBack, Math.Min(Humps, MostHumps));
        }
        return height > Ceiling ? new ShotEnding(ShotOutcome.Overshoots) : null;
    }
}
