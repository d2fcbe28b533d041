namespace Pacemaker;

/// <summary>What a model does once its transient is over.</summary>
public enum FiringClass
{
    /// <summary>No spikes: it has come to rest, or oscillates below the threshold.</summary>
    Rest,

    /// <summary>One spike a period.</summary>
    Tonic,

    /// <summary>Several spikes a period.</summary>
    Bursting,

    /// <summary>Many spikes and no period: chaos, quasi-periodic firing, or a period longer than half the window.</summary>
    Aperiodic,

    /// <summary>The window is too short to tell: it holds too few spikes, or the transient is not over.</summary>
    Undecided,

    /// <summary>The solution stopped being finite. A smaller step may cure that.</summary>
    BlownUp,
}

/// <summary>The class of a spike train, and the intervals between its spikes.</summary>
public sealed class FiringPattern
{
    /// <summary>The <see cref="Count"/> of aperiodic firing, as in Ye, Liu and Liu 2017.</summary>
    public const int AperiodicCount = 35;

    /// <summary>The <see cref="Count"/> where the window is too short to tell.</summary>
    public const int UndecidedCount = -1;

    /// <summary>The <see cref="Count"/> of a solution that blew up.</summary>
    public const int BlownUpCount = -2;

    internal FiringPattern(FiringClass kind, params double[] intervals) => (Class, Intervals) = (kind, intervals);

    /// <summary>The class.</summary>
    public FiringClass Class { get; }

    /// <summary>The intervals of one period, starting from the longest; without a period, the window's last 100 or fewer.</summary>
    public IReadOnlyList<double> Intervals { get; }

    /// <summary>The period, where there is one.</summary>
    public double? Period => Class is FiringClass.Tonic or FiringClass.Bursting ? Intervals.Sum() : null;

    /// <summary>The spike count of a map: 0 at rest, the spikes in a period, or one of the three constants.</summary>
    public int Count => Class switch
    {
        FiringClass.Aperiodic => AperiodicCount,
        FiringClass.Undecided => UndecidedCount,
        FiringClass.BlownUp => BlownUpCount,
        _ => Intervals.Count,
    };

    internal string ClassWord => Class == FiringClass.BlownUp ? "blown-up" : Class.ToString().ToLowerInvariant();

    /// <inheritdoc/>
    public override string ToString() => Class switch
    {
        FiringClass.Rest => "no spikes",
        FiringClass.Tonic => "tonic",
        FiringClass.Bursting => $"{Count} spikes a period",
        FiringClass.Aperiodic => "no period found",
        FiringClass.Undecided => "undecided: the window is too short",
        _ => "blown up",
    };
}
