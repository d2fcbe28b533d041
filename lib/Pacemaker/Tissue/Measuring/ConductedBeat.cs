namespace Pacemaker;

/// <summary>A beat at one place, and its passage to another.</summary>
/// <param name="Departure">When it rose through the level at the first place.</param>
/// <param name="Arrival">
/// When it did so at the second. Null if it was blocked, met another wave, or had not arrived when the run ended.
/// </param>
/// <param name="Speed">The distance over the delay. It is negative for a beat that came from the second place.</param>
public sealed record ConductedBeat(double Departure, double? Arrival, double? Speed);
