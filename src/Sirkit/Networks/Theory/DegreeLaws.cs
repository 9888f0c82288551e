using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Numerics;

namespace Sirkit.Networks.Theory;

/// <summary>Reads a degree law, or a weighted sum of them, into the chances of the degrees from 0.</summary>
internal static partial class DegreeLaws
{
    private static readonly Dictionary<string, string[]> Arguments = new()
    {
        ["poisson"] = ["mean"],
        ["negbin"] = ["mean", "size"],
        ["geometric"] = ["mean"],
        ["powerlaw"] = ["exponent", "cutoff"],
        ["fixed"] = ["k"],
    };

    public static double[] Chances(string text)
    {
        var terms = Term().Matches(text);
        if (terms.Count is 0 or > 100 || terms.Sum(term => term.Length) != text.Length || text.TrimEnd().EndsWith('+'))
        {
            throw new InputException(
                $"{Prose.Quote(text)} is not a degree law. Write {Usage}, or a sum such as 0.9*poisson(2)+0.1*fixed(25)."
            );
        }

        double[] weights = [.. terms.Select(term => term.Groups["weight"].Success ? Number(term.Groups["weight"].Value) : 1)];
        double[] chances = [];
        if (Math.Abs(weights.Sum() - 1) > 1e-6 || weights.Any(weight => weight < 0))
        {
            throw new InputException(
                Invariant($"The weights in {Prose.Quote(text)} add up to {weights.Sum():g9}. They must be 0 or more, and add up to 1.")
            );
        }

        foreach (var (term, weight) in terms.Zip(weights))
        {
            double[] own = Law(term.Groups["name"].Value.ToLowerInvariant(), term.Groups["arguments"].Value);
            Array.Resize(ref chances, Math.Max(chances.Length, own.Length));
            VectorMath.AddMultiple(chances, weight / VectorMath.CarefulSum(own), own);
        }
        return chances;
    }

    private static string Usage => Prose.List(Arguments.Select(law => $"{law.Key}({string.Join(", ", law.Value)})"), "or");

    private static double[] Law(string name, string argumentText)
    {
        if (!Arguments.TryGetValue(name, out string[]? names))
        {
            throw new InputException(
                $"There is no degree law {Prose.Quote(name)}.{Prose.Suggest(name, Arguments.Keys)} The laws are {Usage}."
            );
        }

        string[][] given = [.. argumentText.Split(',').Select(argument => argument.Split('=', StringSplitOptions.TrimEntries))];
        double[] values =
        [
            .. names
                .Select(
                    (own, place) =>
                        given.FirstOrDefault(parts => parts is [var label, _] && label == own)
                        ?? (given.ElementAtOrDefault(place) is [_] plain ? plain : null)
                )
                .Select(parts => parts is null ? double.NaN : Number(parts[^1])),
        ];
        return (name, given.Length == names.Length ? values : []) switch
        {
            ("fixed", [>= 0 and <= DegreeDistribution.HighestDegree and var k]) when double.IsInteger(k) => [.. new double[(int)k], 1],
            ("poisson" or "geometric", [0]) or ("negbin", [0, > 0]) => [1],
            ("poisson", [> 0 and var mean]) => Tabulated(mean, k => SaddlePoint.LogPoisson(k, mean)),
            ("geometric", [> 0 and var mean]) => NegativeBinomial(mean, 1),
            ("negbin", [> 0 and var mean, > 0 and var size]) => NegativeBinomial(mean, size),
            ("powerlaw", [>= 0 and var exponent, > 0 and var cutoff]) => Tabulated(3, k =>
                k == 0 ? double.NegativeInfinity : -exponent * Math.Log(k) - (k - 1) / cutoff
            ),
            _ => throw new InputException(
                $"{name}({argumentText}) does not fit {name}({string.Join(", ", names)}), "
                    + (
                        name == "fixed"
                            ? "where k is a whole number from 0 to 5,000,000."
                            : "whose numbers cannot be negative, nor a size or cutoff 0."
                    )
            ),
        };
    }

    // By the ratio of each chance to the one before, which is accurate for any size.
    private static double[] NegativeBinomial(double mean, double size)
    {
        double log = -size * LogMath.Log1P(mean / size);
        return Tabulated(mean, k => k == 0 ? log : log += Math.Log((k - 1 + size) / (mean + size) * mean / k));
    }

    // From degree 0 in turn, until past the given one the terms add nothing to the mean square, even all together.
    private static double[] Tabulated(double from, Func<int, double> log)
    {
        List<double> weights = [];
        double squares = 0;
        for (int degree = 0; degree <= DegreeDistribution.HighestDegree && from <= DegreeDistribution.HighestDegree; degree++)
        {
            weights.Add(Math.Exp(log(degree)));
            double term = weights[degree] * degree * degree;
            if (degree > from + 20 && term * degree <= 1e-17 * squares)
                return [.. weights];
            squares += term;
        }
        throw new InputException(
            $"The law reaches degrees beyond {Prose.Count(DegreeDistribution.HighestDegree)}. Lower its mean or its cutoff, or raise its size."
        );
    }

    // A number, or one over another.
    private static double Number(string text)
    {
        double[] parts =
        [
            .. text.Split('/')
                .Select(part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN
                ),
        ];
        double value = parts switch
        {
            [var whole] => whole,
            [var above, var below] => above / below,
            _ => double.NaN,
        };
        return double.IsFinite(value)
            ? value
            : throw new InputException($"{Prose.Quote(text.Trim())} in the degree law is not a finite number.");
    }

    [GeneratedRegex(@"\G\s*((?<weight>[^*()]+)\*)?\s*(?<name>[A-Za-z]+)\s*\((?<arguments>[^()]*)\)\s*(\+|$)")]
    private static partial Regex Term();
}
