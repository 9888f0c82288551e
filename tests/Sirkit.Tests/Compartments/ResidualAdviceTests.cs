using System.Globalization;
using System.Text.RegularExpressions;
using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public sealed partial class ResidualAdviceTests : IDisposable
{
    private const string Outbreak = "estimate b = 0.2 in [0.01, 2]\ncompartment S = 1e5, I = 100\nI -> @ 0.2 * I\n";
    private const string Infection = "S -> I @ b * S * I / 1e5\n";
    private const string Declared = "infected I\n";
    private const string Observed = "observe y ~ normal(I, 30)\n";

    private static readonly double[] Scattered = [60, 150, 55, 140, 70, 160, 50, 145];
    private static readonly double[] Waves = [.. Enumerable.Range(1, 40).Select(time => Math.Round(100 + 30 * Math.Sin(time / 3.0)))];

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("observe y ~ poisson(I)  # counts", "line 5 to 'observe y ~ negbin(I, size)'")]
    [InlineData("observe \"y\" ~ poisson(mean = max(I, 1))", "'observe \"y\" ~ negbin(mean = max(I, 1), size = size)'")]
    [InlineData("observe y ~ binomial(400, # tests\n  I / 400)", "lines 5 to 6 to 'observe y ~ betabinomial(400, I / 400, size)'")]
    [InlineData("observe y ~ poisson(size * I)\nparam size = 1, size_2 = 3", "'observe y ~ negbin(size * I, size_3)'")]
    public void Overdispersion_ShowsLinesThatCureIt(string observation, string advice)
    {
        string model = Outbreak + Infection + observation;
        string warning = Warning(model, Scattered, "scatters");
        Assert.Contains(advice, warning, StringComparison.Ordinal);
        Assert.DoesNotContain(Warnings(Followed(model, warning), Scattered), each => each.Contains("scatters", StringComparison.Ordinal));
    }

    [Fact]
    public void EachColumn_GetsASizeOfItsOwn()
    {
        string model = Outbreak + Infection + "observe y ~ poisson(I)\nobserve z ~ poisson(I)";
        string changed = Warnings(model, Scattered)
            .Where(each => each.Contains("scatters", StringComparison.Ordinal))
            .Aggregate(model, Followed);
        Assert.Contains("observe z ~ negbin(I, size_2)", changed, StringComparison.Ordinal);
        CompartmentModel.Parse(changed);
    }

    [Theory]
    [InlineData(Infection + Declared, "line 4 to 'S -> I @ b * S * I / 1e5 * exp(walk(sd = drift, every = 7))'")]
    [InlineData(Infection, "'S -> I @ b * S * I / 1e5 * exp(")]
    [InlineData("drift: S -> I @ b * S * I / 1e5 + 0.1\n" + Declared, "'drift: S -> I @ (b * S * I / 1e5 + 0.1) * exp(walk(sd = drift_2,")]
    [InlineData("S -> I @ b * S * I / (S + I)\n-> I @ 0.1\n" + Declared, "line 4 to 'S -> I @ b * S * I / (S + I) * exp(")]
    [InlineData(Infection + Declared + "unit weeks\n", "every = 1)")]
    [InlineData(Infection + Declared + "unit hours\n", "every = 168)")]
    [InlineData(Infection + Declared + "unit years\n", "every = 7 / 365.25)")]
    [InlineData(Infection + Declared + "S -> I @ 1e-9 * S * I\n", "* wander' and line 6 to 'S -> I @ 1e-9 * S * I * wander'")]
    [InlineData("index age = young, old\ncompartment U[age] = 5e4\nU[a] -> I @ b * U[a] * I / 1e5\n" + Declared, "'let wander = exp(walk(")]
    public void Correlation_ShowsLinesThatAddOneWalk(string flows, string advice)
    {
        string model = Outbreak + flows + Observed;
        string warning = Warning(model, Waves, "correlated");
        Assert.Contains(advice, warning, StringComparison.Ordinal);
        Assert.DoesNotContain("binomial", warning, StringComparison.Ordinal);
        var changed = CompartmentModel.Parse(Followed(model, warning));
        Assert.Single(changed.Checked.Compartments, compartment => compartment.Role == Role.Walk);
    }

    [Fact]
    public void Correlation_WithNoInfection_SaysWhatToMultiplyBy() =>
        Assert.Contains(
            "multiply the rate by 'exp(walk(",
            Warning(Outbreak + "-> I @ b * 100\n" + Observed, Waves, "correlated"),
            StringComparison.Ordinal
        );

    [Fact]
    public void Correlation_AmongFewPeople_NamesTheBinomialEngine()
    {
        string model = (Outbreak + Infection).Replace("1e5", "3000", StringComparison.Ordinal) + Observed;
        Assert.Contains("--engine binomial", Warning(model, Waves, "correlated"), StringComparison.Ordinal);
    }

    // The model as a user would change it.
    private static string Followed(string model, string warning)
    {
        List<string> lines = [.. model.Split('\n')];
        foreach (Match change in Changes().Matches(warning))
        {
            int[] ends = [.. change.Groups["line"].Captures.Select(line => int.Parse(line.Value, CultureInfo.InvariantCulture) - 1)];
            for (int line = ends[0]; line <= ends[^1]; line++)
                lines[line] = line == ends[0] ? change.Groups["text"].Value : "";
        }
        return string.Join('\n', lines.Concat(Additions().Matches(warning).Select(addition => addition.Groups[1].Value)));
    }

    [GeneratedRegex(@"lines? (?:(?<line>\d+) to )+'(?<text>[^']*)'")]
    private static partial Regex Changes();

    [GeneratedRegex("'((?:estimate|let) [^']*)'")]
    private static partial Regex Additions();

    private string Warning(string model, double[] values, string word) =>
        Assert.Single(Warnings(model, values), warning => warning.Contains(word, StringComparison.Ordinal));

    private string[] Warnings(string model, double[] values)
    {
        _work["m.epi"] = model;
        _work["d.csv"] =
            "time,y,z\n" + string.Concat(values.Select((value, row) => FormattableString.Invariant($"{row + 1},{value},{value}\n")));
        return
        [
            .. _work.Run("fit ~/m.epi ~/d.csv --starts 3 --seed 1 --json").Json["warnings"].AsArray().Select(warning => (string)warning),
        ];
    }
}
