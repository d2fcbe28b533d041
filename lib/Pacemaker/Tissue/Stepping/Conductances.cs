using System.Numerics;
using System.Runtime.CompilerServices;
using static Pacemaker.Tissues.Lattice;

namespace Pacemaker.Tissues;

/// <summary>
/// One variable's D over the squared spacing, on a lattice. Diffusion is in conservative form: each node gains what flows in
/// over its faces, which is of second order also where D varies.
/// </summary>
internal sealed class Conductances
{
    private readonly Lattice lattice;

    // Where D varies, the conductance from each node to the next. They start a row early, for the faces below the first.
    private readonly double[] toRight = [], toAbove = [];

    public Conductances(Tissue tissue, Lattice lattice, int variable)
    {
        this.lattice = lattice;
        TissueMesh mesh = tissue.Mesh;
        Diffusivity diffusivity = tissue.Diffusivities[variable];
        double perX = 1 / (mesh.X.Spacing * mesh.X.Spacing);
        double perY = mesh.Y is { Spacing: var spacing } ? 1 / (spacing * spacing) : 0;
        if (!diffusivity.Varies)
        {
            (AlongX, AlongY) = (perX * diffusivity.AlongX, perY * diffusivity.AlongY);
            return;
        }
        toRight = new double[lattice.Stride + lattice.Pitch];
        toAbove = new double[toRight.Length];
        for (int row = -1; row < mesh.Rows; row++)
        {
            for (int column = -1; column < mesh.Columns; column++)
            {
                int face = Face(row, column);
                toRight[face] = row < 0 ? 0 : perX * tissue.CoefficientAt(variable, column, row, alongY: false);
                toAbove[face] = column < 0 || !mesh.IsSheet ? 0 : perY * tissue.CoefficientAt(variable, column, row, alongY: true);
            }
        }
        (AlongX, AlongY) = (toRight.Max(), toAbove.Max());
    }

    /// <summary>The conductance along a row, or its largest value.</summary>
    public double AlongX { get; }

    /// <summary>The conductance between rows, or its largest value.</summary>
    public double AlongY { get; }

    public bool AreEven => toRight.Length == 0;

    /// <summary>The fastest decay that diffusion gives, which is that of a chequerboard.</summary>
    public double Radius => 4 * (AlongX + AlongY);

    /// <summary>Adds uneven diffusion to the rates of some nodes of a row, whose values start at <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUneven(ref double values, int row, int column, int count, ref double rates)
    {
        ref double right = ref toRight[Face(row, column)];
        ref double up = ref toAbove[Face(row, column)];
        (nint below, nint above) = lattice.Neighbours(row);
        int pitch = lattice.Pitch;
        for (nint j = 0; j < count; j += Vector<double>.Count)
        {
            Vector<double> u = Load(ref values, j);
            Vector<double> alongX = Load(ref right, j) * (Load(ref values, j + 1) - u)
                + Load(ref right, j - 1) * (Load(ref values, j - 1) - u);
            Vector<double> alongY = Load(ref up, j) * (Load(ref values, j + above) - u)
                + Load(ref up, j - pitch) * (Load(ref values, j + below) - u);
            (Load(ref rates, j) + alongX + alongY).StoreUnsafe(ref rates, (nuint)j);
        }
    }

    private int Face(int row, int column) => Margin + (row + 1) * lattice.Pitch + column;
}
