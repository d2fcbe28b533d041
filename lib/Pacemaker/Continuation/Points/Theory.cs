using static Pacemaker.Bifurcation;
using static Pacemaker.Continuation.Contact;

namespace Pacemaker.Continuation;

/// <summary>How a curve meets a point of codimension two.</summary>
internal enum Contact
{
    /// <summary>It runs on through the point.</summary>
    Passes,

    /// <summary>It runs on through the point, and its two parts are named apart.</summary>
    Divides,

    /// <summary>It ends there, although its equations go on.</summary>
    Ends,

    /// <summary>Its orbits shrink into the point's solution, where its equations are singular.</summary>
    Shrinks,

    /// <summary>It nears the point exponentially close to another curve, and may never stand clear of that.</summary>
    Merges,
}

/// <summary>One kind of curve at one kind of point.</summary>
/// <param name="Curve">The kind of curve. Folds count as SN where they are SNICs too.</param>
/// <param name="Contact">How it meets the point.</param>
/// <param name="Test">How the point is found on it. Null if another curve must find the point.</param>
internal sealed record Meeting(Bifurcation Curve, Contact Contact, PointKind? Test = null)
{
    /// <summary>How many such curves there must be.</summary>
    public Func<SpecialPoint, int> Count { get; init; } = _ => 1;

    /// <summary>For a curve of orbits that is lacking, the kind of curve beside which to look for it.</summary>
    public Bifurcation? Beside { get; init; }
}

/// <summary>
/// Which curves meet at each kind of point of codimension two (Kuznetsov 2004, chapters 6 to 9). Nothing else in the library knows.
/// </summary>
internal static class Theory
{
    private static readonly Dictionary<Bifurcation, Meeting[]> Meetings = new()
    {
        [CP] = [new(SN, Divides, new Cusp())],
        [BT] = [new(SN, Passes, new BogdanovTakens()), new(HB, Ends, new BogdanovTakens()), new(HC, Shrinks) { Beside = HB }],
        [GH] = [new(HB, Passes, new Bautin()), new(SNC, Shrinks) { Beside = HB }],
        // If the orbit is twisted, doublings take the place of the folds.
        [RHom] = [new(HC, Passes, new ResonantHomoclinic()), new(SNC, Merges) { Beside = HC }, new(PD, Merges) { Count = _ => 0 }],
        [NSH] = [new(HC, Ends, new SaddleNodeHomoclinic()) { Beside = SN }, new(SN, Divides)],
        [ZH] =
        [
            new(SN, Passes, new ZeroHopf()),
            new(HB, Passes, new ZeroHopf()),
            new(NS, Shrinks) { Beside = HB, Count = ZeroHopf.CurvesOfTori },
            new(BP, Shrinks) { Count = _ => 0 },
        ],
        [HH] = [new(HB, Passes, new DoubleHopf()) { Count = _ => 2 }, new(NS, Shrinks) { Beside = HB, Count = _ => 2 }],
        [CPC] = [new(SNC, Divides, new CycleCusp())],
        [GPD] = [new(PD, Passes, new GeneralisedDoubling()), new(SNC, Shrinks) { Beside = PD }],
        [CH] = [new(NS, Passes, new Chenciner())],
        [R1] =
        [
            new(SNC, Passes, new StrongResonance(1, onTori: false)) { Beside = NS },
            new(NS, Ends, new StrongResonance(1, onTori: true)) { Beside = SNC },
        ],
        [R2] =
        [
            new(PD, Passes, new StrongResonance(2, onTori: false)) { Beside = NS },
            new(NS, Ends, new StrongResonance(2, onTori: true)) { Beside = PD },
            new(NS, Shrinks) { Beside = PD, Count = StrongResonance.CurvesOfDoubledTori },
        ],
        [R3] = [new(NS, Passes, new StrongResonance(3, onTori: true))],
        [R4] = [new(NS, Passes, new StrongResonance(4, onTori: true))],
    };

    public static IEnumerable<Bifurcation> Kinds => Meetings.Keys;

    public static Meeting[] At(SpecialPoint point) => Meetings[point.Kind];

    /// <summary>Whether a kind of curve can meet a point in this way.</summary>
    public static bool Allows(Bifurcation curve, Contact contact, SpecialPoint point) =>
        Array.Exists(At(point), meeting => meeting.Curve == curve && meeting.Contact == contact);

    /// <summary>The tests for the points that end a kind of curve, or for those that it runs through.</summary>
    public static PointKind[] Tests(Bifurcation curve, bool ending) =>
    [
        .. from meeting in Meetings.Values.SelectMany(meetings => meetings)
           where meeting.Curve == curve && meeting.Test is not null && meeting.Contact == Ends == ending
           select meeting.Test,
    ];
}
