using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Laws;
using Sirkit.Numerics;

namespace Sirkit.Networks.Theory;

/// <summary>Reads a degree law, or a weighted sum of them, into the chances of the degrees from 0.</summary>
internal static partial class DegreeLaws
{
    private static LawRole<IDegreeLaw> Role => LawRegistry.Degrees;

    private static string Usage => Prose.List(Role.Callable.Select(Role.Usage), "or");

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
            double[] own = Weights(term.Groups["name"].Value.ToLowerInvariant(), term.Groups["arguments"].Value);
            Array.Resize(ref chances, Math.Max(chances.Length, own.Length));
            VectorMath.AddMultiple(chances, weight / VectorMath.CarefulSum(own), own);
        }
        return chances;
    }

    private static double[] Weights(string name, string argumentText)
    {
        if (Role.Find(name) is not { } law)
            throw new InputException($"There is no degree law {Prose.Quote(name)}.{Prose.Suggest(name, Role.Names)} The laws are {Usage}.");

        string[][] given = [.. argumentText.Split(',').Select(argument => argument.Split('=', StringSplitOptions.TrimEntries))];
        double[] values = [.. law.Arguments.Select((argument, place) => ValueOf(argument, place, given))];
        bool isComplete = given.Length == values.Length && !Array.Exists(values, double.IsNaN);
        double[]? weights = isComplete ? law.Weights(values) : null;
        return weights ?? throw new InputException($"{name}({argumentText}) does not fit {Role.Usage(law)}, {law.Condition}.");
    }

    // By its name, or else by its place; NaN if it is not given.
    private static double ValueOf(string argument, int place, string[][] given)
    {
        string[]? named = Array.Find(given, parts => parts.Length == 2 && parts[0] == argument);
        if (named is not null)
            return Number(named[1]);
        return given.ElementAtOrDefault(place) is [var plain] ? Number(plain) : double.NaN;
    }

    // A number, or one over another.
    private static double Number(string text)
    {
        static double Parse(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        double value = text.Split('/') switch
        {
            [var whole] => Parse(whole),
            [var above, var below] => Parse(above) / Parse(below),
            _ => double.NaN,
        };
        if (!double.IsFinite(value))
            throw new InputException($"{Prose.Quote(text.Trim())} in the degree law is not a finite number.");
        return value;
    }

    [GeneratedRegex(@"\G\s*((?<weight>[^*()]+)\*)?\s*(?<name>[A-Za-z]+)\s*\((?<arguments>[^()]*)\)\s*(\+|$)")]
    private static partial Regex Term();
}
