using System.Globalization;
using Sirkit.Numerics;

namespace Sirkit.Households.Fitting;

/// <summary>A column of the regression. Numbers are centred and scaled to within ±1 for the search; indicators are left as they are.</summary>
internal sealed record CovariateColumn(string Trait, string Name, double Centre, double Spread);

/// <summary>The regression of p on household traits: its columns, and the distinct patterns of values that households have.</summary>
internal sealed class Covariates
{
    private const int MostColumns = 20;
    private const int MostPatterns = 20_000;

    private readonly List<CovariateColumn> _columns = [];
    private readonly List<Func<HouseholdCount, double>> _values = [];
    private readonly SortedDictionary<double[], int> _patternIndexes = new(
        Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))
    );
    private readonly List<string> _baseline = [];

    public Covariates(IReadOnlyList<HouseholdCount> rows, IEnumerable<string> traits, Link link)
    {
        Link = link;
        foreach (string trait in traits.Distinct())
            AddColumns(rows, trait);
        foreach (var row in _columns.Count == 0 ? rows.Take(1) : rows)
            _patternIndexes[ValuesOf(row)] = 0;
        Patterns = [.. _patternIndexes.Keys];
        if (Patterns.Length > MostPatterns)
        {
            throw new InputException(
                $"The covariates take {Prose.Count(Patterns.Length)} different combinations of values, and the limit is "
                    + $"{Prose.Count(MostPatterns)}. Round the numbers more coarsely."
            );
        }
        for (int index = 0; index < Patterns.Length; index++)
            _patternIndexes[Patterns[index]] = index;
    }

    public Link Link { get; }

    public IReadOnlyList<CovariateColumn> Columns => _columns;

    /// <summary>Each pattern's value in each column, as centred and scaled.</summary>
    public double[][] Patterns { get; }

    /// <summary>The household for which every column is zero, in words.</summary>
    public string Baseline => Prose.List(_baseline);

    public int PatternOf(HouseholdCount row) => _columns.Count == 0 ? 0 : _patternIndexes[ValuesOf(row)];

    public double ToLinear(double risk) =>
        Link switch
        {
            Link.Logit => Math.Log(risk / (1 - risk)),
            Link.Log => Math.Log(risk),
            Link.Cloglog => Math.Log(-LogMath.Log1P(-risk)),
            _ => risk,
        };

    /// <summary>The inverse link, held within 0 to 1 where the link itself does not see to that.</summary>
    public double ToRisk(double linear) =>
        Link switch
        {
            Link.Logit => 1 / (1 + Math.Exp(-linear)),
            Link.Log => Math.Exp(Math.Min(0, linear)),
            Link.Cloglog => -LogMath.ExpM1(-Math.Exp(linear)),
            _ => Math.Clamp(linear, 0, 1),
        };

    private double[] ValuesOf(HouseholdCount row) => [.. _values.Select(value => value(row))];

    private void AddColumns(IReadOnlyList<HouseholdCount> rows, string trait)
    {
        string[] levels = [.. rows.Select(row => row.Trait(trait)).Distinct()];
        var numbers = levels.ToDictionary(
            level => level,
            level =>
                double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                    ? number
                    : double.NaN
        );
        bool numeric = !numbers.Values.Any(double.IsNaN);
        if ((numeric ? numbers.Values.Distinct().Count() : levels.Length) < 2)
        {
            throw new InputException(
                $"The covariate {Prose.Quote(trait)} is {Prose.Quote(levels[0])} in every household, so its effect cannot be estimated."
            );
        }

        if (_columns.Count + (numeric ? 1 : levels.Length - 1) > MostColumns)
        {
            throw new InputException(
                $"With {Prose.Quote(trait)} the regression has more than {MostColumns} coefficients. "
                    + "Merge some of its values, or leave a covariate out."
            );
        }

        if (numeric)
        {
            double mean = rows.Sum(row => row.Households * numbers[row.Trait(trait)]) / rows.Sum(row => row.Households);
            double spread = numbers.Values.Max(number => Math.Abs(number - mean));
            _columns.Add(new CovariateColumn(trait, trait, mean, spread));
            _values.Add(row => (numbers[row.Trait(trait)] - mean) / spread);
            _baseline.Add($"{trait} at its mean of {Prose.Number(mean)}");
            return;
        }
        _baseline.Add($"{trait} = {levels[0]}");
        foreach (string level in levels.Skip(1))
        {
            _columns.Add(new CovariateColumn(trait, $"{trait}={level}", 0, 1));
            _values.Add(row => row.Trait(trait) == level ? 1 : 0);
        }
    }
}
