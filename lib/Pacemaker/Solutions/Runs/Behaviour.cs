namespace Pacemaker;

/// <summary>What a simulation that does not come to rest settles to.</summary>
public enum Behaviour
{
    /// <summary>It repeats, and its spikes, if it has several, are about evenly spaced.</summary>
    Periodic,

    /// <summary>It repeats, with groups of spikes between longer silences.</summary>
    Bursting,

    /// <summary>It keeps to one region and does not repeat: chaos, a torus, bursts that differ, or ever slower turns round saddles.</summary>
    Irregular,

    /// <summary>It was still changing when it ended.</summary>
    Undecided,
}
