namespace Sirkit.Compartments.Analysis;

/// <summary>A name, or a bracketed expression that is treated as one, with its value. A bracketed sum keeps its terms.</summary>
internal sealed record Atom(string Text, double Value, Polynomial? Terms = null);

/// <summary>A sum of products of whole powers of atoms: just enough algebra to write R0 down.</summary>
internal sealed class Polynomial
{
    private const int MostTerms = 60;

    private readonly List<Term> _terms;

    private Polynomial(IEnumerable<Term> terms)
    {
        _terms = [.. terms.GroupBy(PowersKey).Select(Collected).Where(term => term.Factor != 0)];
        if (_terms.Count > MostTerms || _terms.Exists(term => term.Powers.Sum(power => power.Atom.Text.Length) > 1000))
            throw new OverflowException("The formula is too long to be of use.");
    }

    public bool IsZero => _terms.Count == 0;

    public bool IsNumber => _terms.TrueForAll(term => term.Powers.Length == 0);

    public double Value =>
        _terms.Sum(term => term.Powers.Aggregate(term.Factor, (product, power) => product * Math.Pow(power.Atom.Value, power.Exponent)));

    public static Polynomial operator +(Polynomial left, Polynomial right) => new(left._terms.Concat(right._terms));

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + Of(-1) * right;

    public static Polynomial operator *(Polynomial left, Polynomial right) =>
        new(
            left._terms.SelectMany(first =>
                right._terms.Select(second => new Term(
                    first.Factor * second.Factor,
                    [
                        .. first
                            .Powers.Concat(second.Powers)
                            .GroupBy(power => power.Atom.Text)
                            .Select(same => new Power(same.First().Atom, same.Sum(power => power.Exponent)))
                            .Where(power => power.Exponent != 0),
                    ]
                ))
            )
        );

    public static Polynomial operator /(Polynomial above, Polynomial below)
    {
        var divisor = below.Simplest().Bracketed()._terms is [var term] ? term : throw new DivideByZeroException();
        return (above._terms.Count > 1 && (above - below).IsZero)
            ? Of(1)
            : above
                * new Polynomial([
                    new Term(1 / divisor.Factor, [.. divisor.Powers.Select(power => power with { Exponent = -power.Exponent })]),
                ]);
    }

    public static Polynomial Of(double number) => new([new Term(number, [])]);

    public static Polynomial Of(Atom atom) => new([new Term(1, [new Power(atom, 1)])]);

    /// <summary>A sum as a single factor.</summary>
    public Polynomial Bracketed() => _terms.Count < 2 ? this : Of(new Atom($"({this})", Value, this));

    public Polynomial Unbracketed() => _terms is [{ Factor: 1, Powers: [{ Exponent: 1, Atom.Terms: { } inside }] }] ? inside : this;

    /// <summary>With its brackets multiplied out, if that leaves fewer terms: p k + (1 - p) k is k.</summary>
    public Polynomial Simplest()
    {
        var opened = _terms.Aggregate(Of(0), (sum, term) =>
            sum
            + term.Powers.Aggregate(Of(term.Factor), (product, power) =>
                product * (power is { Exponent: 1, Atom.Terms: { } inside } ? inside : new Polynomial([new Term(1, [power])]))
            )
        );
        return opened._terms.Count < _terms.Count ? opened : this;
    }

    /// <summary>In the model language, with the factors that all terms share taken out.</summary>
    public string Factored()
    {
        Power[] shared =
            _terms.Count < 2
                ? []
                :
                [
                    .. _terms[0]
                        .Powers.Where(power =>
                            _terms.TrueForAll(term =>
                                term.Powers.Any(other => other.Atom.Text == power.Atom.Text && other.Exponent == power.Exponent)
                            )
                        ),
                ];
        var common = new Polynomial([new Term(1, shared)]);
        return (shared.Length == 0 ? this : common * (this / common).Bracketed()).ToString();
    }

    public override string ToString() => IsZero ? "0" : string.Concat(_terms.OrderBy(term => term.Factor < 0).Select(SignedText));

    private static string PowersKey(Term term) =>
        string.Join(' ', term.Powers.Select(power => $"{power.Atom.Text}^{power.Exponent}").Order(StringComparer.Ordinal));

    // Like terms that cancel but for rounding come to 0.
    private static Term Collected(IEnumerable<Term> like)
    {
        double sum = like.Sum(term => term.Factor);
        double dust = 1e-12 * like.Max(term => Math.Abs(term.Factor));
        return like.First() with { Factor = Math.Abs(sum) > dust ? sum : 0 };
    }

    private static string SignedText(Term term, int place)
    {
        if (place == 0)
            return term.Factor < 0 ? $"-{Text(term)}" : Text(term);
        return term.Factor < 0 ? $" - {Text(term)}" : $" + {Text(term)}";
    }

    private static string Text(Term term)
    {
        IEnumerable<string> Side(int sign) =>
            term
                .Powers.Where(power => power.Exponent * sign > 0)
                .Select(power => power.Atom.Text + (power.Exponent == sign ? "" : $"^{power.Exponent * sign}"));
        string Digits(double number) => Invariant($"{number:g10}");
        double size = Math.Abs(term.Factor);
        List<string> above = [.. Side(1)];
        List<string> below = [.. Side(-1)];
        if (Digits(1 / size).Length < Digits(size).Length - 1)
            below.Add(Digits(1 / size));
        else if (Digits(size) != "1")
            above.Insert(0, Digits(size));
        return (above.Count == 0 ? "1" : string.Join(" * ", above))
            + below.Count switch
            {
                0 => "",
                1 => $" / {below[0]}",
                _ => $" / ({string.Join(" * ", below)})",
            };
    }

    private sealed record Power(Atom Atom, int Exponent);

    private sealed record Term(double Factor, Power[] Powers);
}
