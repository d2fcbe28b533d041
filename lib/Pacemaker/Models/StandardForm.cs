namespace Pacemaker.Models;

/// <summary>
/// How a model was rewritten so that it is autonomous and its solutions are isolated, as continuation needs. Each conserved total becomes a
/// parameter and takes one variable away. Periodic forcing becomes a last variable, its phase, which is an angle. Results undo both.
/// </summary>
/// <param name="Written">The model as the user gave it.</param>
/// <param name="Totals">Their parameters follow the model's own.</param>
/// <param name="IsForced">Whether the last variable is the phase of a forcing.</param>
internal sealed record StandardForm(Model Written, IReadOnlyList<ConservedTotal> Totals, bool IsForced)
{
    public const string Phase = "(phase)";

    public const int UsualSubharmonics = 6;

    /// <summary>The longest period that a search looks for, in forcing cycles. It is 0 where there is no search.</summary>
    public int Subharmonics { get; init; } = UsualSubharmonics;

    /// <summary>The lines of a summary that say what was found in the equations.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            string sought = Subharmonics > 0 ? $", and those up to {Subharmonics} were sought" : "";
            string[] forcing = IsForced ? [$"Forced periodically. Periods are in forcing cycles{sought}."] : [];
            return Totals.Select(total => $"Conserved: {total}.").Concat(forcing);
        }
    }
}

/// <summary>Puts a model into its <see cref="StandardForm"/>, and back.</summary>
internal static class StandardForms
{
    /// <summary>Fractions of the ranges at which nothing cancels by chance.</summary>
    private static readonly double[] GenericFractions = [0.618034, 0.271828];

    /// <summary>The model itself, if it needs no rewriting for these ranges.</summary>
    /// <param name="model">The model as written.</param>
    /// <param name="analysis">What an error calls the analysis.</param>
    /// <param name="ranges">The parameters that will vary.</param>
    /// <param name="kept">Variables that should stay, if the totals allow it.</param>
    public static Model Standardised(this Model model, string analysis, ParameterRange[] ranges, params string[] kept)
    {
        model.RequireNoResets(analysis);
        IEnumerable<double> fractions = GenericFractions.Take(ranges.Length == 0 ? 1 : 2);
        Func<string, double>[] settings = [.. fractions.Select(fraction => Setting(model, ranges, fraction))];
        string[] varied = [.. ranges.Select(range => range.Name)];
        Equations equations = (model.Equations.UsesTime ? model.WithoutIdleTerms(varied) : model).Equations;
        Expr? frequency = equations.UsesTime ? Frequency(model, equations, analysis, ranges, settings) : null;
        ConservedTotal[] totals = FindTotals(model, equations, kept, varied);
        return totals.Length == 0 && !model.Equations.UsesTime ? model : InForm(model, equations, totals, frequency);
    }

    /// <summary>The standard form of an autonomous model, for those totals alone that hold none of the excluded variables.</summary>
    public static Model WithoutTotals(this Model model, int[] excluded, params string[] varied) =>
        FindTotals(model, model.Equations, [], varied, excluded) is [_, ..] totals ? InForm(model, model.Equations, totals, null) : model;

    /// <summary>A model in standard form, at the parameters, totals and state that a model as written has at some time.</summary>
    public static Model Like(this Model standard, Model written, double time)
    {
        double TotalOf(ConservedTotal total) => total.Weights.Sum(weight => weight.Value * written.InitialState[weight.Key]);
        Model like = standard.With(written.Parameters.Where(parameter => standard.Parameters.Names.HasName(parameter.Key)))
            .With(standard.Totals.Select(total => (total.Name, TotalOf(total))));
        double ValueOf(string variable) =>
            variable == StandardForm.Phase ? Math.IEEERemainder(like.ForcingFrequency * time, Math.Tau) : written.InitialState[variable];
        return like.StartingAt([.. standard.Variables.Select(ValueOf)]);
    }

    /// <summary>The model as it was written, at the parameters and totals of one in standard form.</summary>
    public static Model AsWritten(this Model standard)
    {
        if (standard.Notes.Form?.Written is not { } written)
        {
            return standard;
        }
        NamedValues state = standard.WrittenState(standard.InitialState.ToArray());
        return new Model(written.Equations, standard.Parameters.Span[..written.Parameters.Count].ToArray(), state.ToArray(), written.Notes);
    }

    /// <summary>Every variable of the model as written, from a state of its standard form.</summary>
    public static NamedValues WrittenState(this Model standard, double[] state)
    {
        var own = new NamedValues(standard.Variables, state);
        if (standard.Notes.Form is not { } form)
        {
            return own;
        }
        double ValueOf(string variable) => form.Totals.FirstOrDefault(total => total.Removed == variable) is { } total
            ? standard[total.Name] - total.Weights.Where(weight => weight.Key != variable).Sum(weight => weight.Value * own[weight.Key])
            : own[variable];
        return new NamedValues(form.Written.Variables, [.. form.Written.Variables.Select(ValueOf)]);
    }

    /// <summary>The same model with the search for subharmonics limited to so many forcing cycles.</summary>
    public static Model SeekingUpTo(this Model standard, int subharmonics) => standard.Notes.Form is { } form
        ? standard.Rewritten(notes: standard.Notes with { Form = form with { Subharmonics = subharmonics } })
        : standard;

    /// <summary>The totals of a model as written, at its own parameters.</summary>
    public static ConservedTotal[] TotalsOf(Model model) =>
        model.Equations.Resets.Count > 0 ? [] : FindTotals(model, model.Equations, [], []);

    private static Model InForm(Model model, Equations equations, ConservedTotal[] totals, Expr? frequency)
    {
        string key = $"standard form {frequency?.Fingerprint} " + string.Join(';', totals.Select(total =>
            $"{total.Removed} {string.Join(' ', total.Weights.Select(weight => $"{weight.Key} {weight.Value.Show(17)}"))}"));
        Equations standard = equations.Cached(key, () => Rewritten(equations, totals, frequency));
        ModelNotes notes = model.Notes with { Form = new StandardForm(model, totals, frequency is not null) };
        double[] parameters = [.. model.Parameters.Span, .. totals.Select(total => total.Value)];
        var rewritten = new Model(standard, parameters, new double[standard.Variables.Count], notes);
        return rewritten.Like(model, model.Notes.Start);
    }

    /// <summary>The parameters at a point inside the ranges, and off their diagonal.</summary>
    private static Func<string, double> Setting(Model model, ParameterRange[] ranges, double fraction) => name =>
        Array.FindIndex(ranges, range => range.Name.IsSameName(name)) is >= 0 and int k
            ? ranges[k].At((k + 1) * fraction % 1)
            : model[name];

    private static Expr Frequency(
        Model model, Equations equations, string analysis, ParameterRange[] ranges, Func<string, double>[] settings)
    {
        if (Forcing.Frequency(equations, settings) is not { } frequency)
        {
            string throughout = ranges.Length > 0 && model.ForcingPeriod() is not null ? " throughout the range" : "";
            throw new InputException(model.NotPeriodic(analysis, throughout));
        }
        foreach (ParameterRange range in ranges)
        {
            double At(double value) =>
                frequency.ValueAt(name => name.IsSameName(range.Name) ? value : settings[0](name));
            if (!Array.TrueForAll([At(range.Low), At(range.High)], value => value > 0 && double.IsFinite(value)))
            {
                throw new InputException(
                    $"The period of the forcing in {model.Name} does not stay finite and above zero for {range}. Narrow the range.");
            }
        }
        return frequency;
    }

    private static ConservedTotal[] FindTotals(Model model, Equations equations, string[] kept, string[] varied, params int[] excluded)
    {
        // The largest variable of a total loses least by being computed as a difference.
        double Size(int i) => kept.HasName(model.Variables[i]) ? -1 : Math.Abs(model.InitialState[i]);
        int[] order = [.. Enumerable.Range(0, model.Dimension).OrderBy(Size)];
        (int Own, double[] Weights)[] laws = Conservation.Laws(equations, order, name => model[name], varied, excluded);
        if (laws.Length == model.Dimension || Array.Exists(laws, law => kept.HasName(model.Variables[law.Own])))
        {
            return [];
        }
        string[] taken = [.. model.Parameters.Names, .. model.Variables, .. equations.QuantityNames, .. model.Notes.HeldOff.Keys];
        return [.. laws.Select((law, k) =>
        {
            string[] members = [.. model.Variables.Where((_, i) => law.Weights[i] != 0)];
            var weights = new NamedValues(members, Array.FindAll(law.Weights, weight => weight != 0));
            string name = Equations.UnusedName(laws.Length == 1 ? "total" : $"total{k + 1}", taken);
            return new ConservedTotal(name, weights, Vectors.Dot(law.Weights, model.InitialState.Span), model.Variables[law.Own]);
        })];
    }

    private static Equations Rewritten(Equations equations, ConservedTotal[] totals, Expr? frequency)
    {
        Expr? time = frequency is null ? null : Expr.Symbol(StandardForm.Phase) / frequency;
        Definition InPhase(Definition old) => old with { Value = Graph.Substitute([old.Value], equations.TimeInput, time)[0] };
        static Definition Remainder(ConservedTotal total) => new(total.Removed, total.Weights.Where(weight => weight.Key != total.Removed)
            .Aggregate(Expr.Symbol(total.Name), (left, weight) => left - weight.Value * Expr.Symbol(weight.Key)));
        bool Stays(Definition rate) => !Array.Exists(totals, total => total.Removed == rate.Name);
        IEnumerable<Definition> rates = equations.Written.Where(Stays).Select(InPhase);
        return new Equations(
            [.. frequency is null ? rates : rates.Append(new Definition(StandardForm.Phase, frequency))],
            [.. equations.Parameters, .. totals.Select(total => total.Name)],
            [.. totals.Select(Remainder), .. equations.Quantities.Select(InPhase)],
            []);
    }

    extension(Model standard)
    {
        public bool IsForced => standard.Notes.Form?.IsForced == true;

        public IReadOnlyList<ConservedTotal> Totals => standard.Notes.Form?.Totals ?? [];

        /// <summary>The rate of the phase, for a model that <c>IsForced</c>.</summary>
        public double ForcingFrequency => standard.Equations.Rates[^1].ValueAt(name => standard[name]);
    }
}
