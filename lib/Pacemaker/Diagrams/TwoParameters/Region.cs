using System.Numerics;

namespace Pacemaker;

/// <summary>How many equilibria and cycles a model has. Saddles count as unstable.</summary>
/// <param name="StableEquilibria">The stable equilibria.</param>
/// <param name="UnstableEquilibria">The other equilibria.</param>
/// <param name="StableCycles">The stable cycles.</param>
/// <param name="UnstableCycles">The other cycles.</param>
public readonly record struct Census(int StableEquilibria, int UnstableEquilibria, int StableCycles, int UnstableCycles)
{
    /// <summary>True where the cycles were not computed, or not all of them. Their counts are then only the least that there are.</summary>
    public bool CyclesUnknown { get; init; }

    /// <summary>The stable equilibria and cycles together.</summary>
    public int Attractors => StableEquilibria + StableCycles;

    /// <inheritdoc/>
    public override string ToString()
    {
        static string? Phrase(int stable, int unstable, string one, string many) => (stable, unstable) switch
        {
            (0, 0) => null,
            (_, 0) => $"{stable} stable {(stable == 1 ? one : many)}",
            (0, _) => $"{unstable} unstable {(unstable == 1 ? one : many)}",
            _ => $"{stable} stable and {unstable} unstable {many}",
        };
        string equilibria = Phrase(StableEquilibria, UnstableEquilibria, "equilibrium", "equilibria") ?? "no equilibrium";
        string? cycles = CyclesUnknown ? "cycles unknown" : Phrase(StableCycles, UnstableCycles, "cycle", "cycles");
        return cycles is null ? equilibria : $"{equilibria}, {cycles}";
    }
}

/// <summary>A connected part of a diagram's window that no bifurcation curve crosses.</summary>
public sealed class Region
{
    internal Region(Census census, NamedValues parameters, Model model, (double X, double Y)[][] polygons) =>
        (Census, Parameters, Model, Polygons) = (census, parameters, model, polygons);

    /// <summary>What the model has throughout it.</summary>
    public Census Census { get; private set; }

    /// <summary>What plain runs settle to in some part of it, besides the equilibria and cycles that it counts.</summary>
    public IReadOnlyList<Behaviour> Simulated { get; private set; } = [];

    /// <summary>The two parameters at a point well inside it.</summary>
    public NamedValues Parameters { get; }

    /// <summary>The model at that point.</summary>
    public Model Model { get; }

    /// <summary>Simple polygons, all anticlockwise, that together tile it.</summary>
    public IReadOnlyList<IReadOnlyList<(double X, double Y)>> Polygons { get; }

    /// <summary>Its inner point, in fractions of the ranges.</summary>
    internal Complex Inside { get; init; }

    /// <summary>Its greatest width, about, as a fraction of the first range.</summary>
    internal double Width { get; init; }

    /// <summary>What the model has in it, in words.</summary>
    internal string Contents => Simulated.Count == 0 ? $"{Census}" : $"{Census}; runs {string.Join(" or ", Simulated.Select(Verb))}";

    /// <inheritdoc/>
    public override string ToString() => $"{Contents}, as at {Parameters}";

    /// <summary>Notes what runs do in it. One that repeats is on a cycle that was not counted.</summary>
    internal void Note(IEnumerable<Behaviour> behaviours)
    {
        Simulated = [.. Simulated.Union(behaviours).Order()];
        bool repeats = Simulated.Any(behaviour => behaviour is Behaviour.Periodic or Behaviour.Bursting);
        Census = Census with { CyclesUnknown = Census.CyclesUnknown || repeats };
    }

    internal static Region? At(IEnumerable<Region> regions, (double X, double Y) place) =>
        regions.FirstOrDefault(region => region.Contains(place.X, place.Y));

    internal bool Contains(double x, double y) => Polygons.Any(polygon =>
        polygon.Zip(polygon.Skip(1).Append(polygon[0])).Count(side => (side.First.Y > y) != (side.Second.Y > y)
            && x < double.Lerp(side.First.X, side.Second.X, (y - side.First.Y) / (side.Second.Y - side.First.Y))) % 2 == 1);

    private static string Verb(Behaviour behaviour) => behaviour switch
    {
        Behaviour.Periodic => "repeat",
        Behaviour.Bursting => "burst",
        Behaviour.Irregular => "are irregular",
        Behaviour.Undecided => "do not settle",
        _ => throw new ArgumentException($"There is no word for {behaviour}.", nameof(behaviour)),
    };
}
