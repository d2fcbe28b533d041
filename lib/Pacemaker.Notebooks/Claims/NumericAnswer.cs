namespace Pacemaker.Notebooks;

/// <summary>The number that an experiment asks for. It is made by <see cref="Claims.Answer"/>.</summary>
public sealed class NumericAnswer
{
    internal NumericAnswer(string quantity, double value, double within) => (Quantity, Value, Within) = (quantity, value, within);

    /// <summary>What is asked for, as in "the period".</summary>
    public string Quantity { get; }

    /// <summary>The right number.</summary>
    public double Value { get; }

    /// <summary>The relative error that a student is allowed.</summary>
    public double Within { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Quantity}: {Value.Show(7)}";
}
