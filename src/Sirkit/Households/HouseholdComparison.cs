using Sirkit.Estimation;
using Sirkit.Households.Fitting;

namespace Sirkit.Households;

/// <summary>A test of a simpler model against a richer one, with the question that it asks in words.</summary>
internal sealed record NamedTest(string Name, string Question, HypothesisTest Test);

/// <summary>Several models fitted to one household study.</summary>
public sealed class HouseholdComparison
{
    internal HouseholdComparison(
        HouseholdStudy study,
        HouseholdFitOptions options,
        IReadOnlyList<HouseholdFit> fits,
        IReadOnlyList<NamedTest> tests,
        IReadOnlyList<string> warnings
    )
    {
        Study = study;
        Options = options;
        Fits = [.. fits];
        NamedTests = tests;
        Warnings = [.. warnings];
        Tests = tests.ToDictionary(test => test.Name, test => test.Test).AsReadOnly();
    }

    /// <summary>The study.</summary>
    public HouseholdStudy Study { get; }

    /// <summary>The fits from best to worst by AIC; never empty.</summary>
    public IReadOnlyList<HouseholdFit> Fits { get; }

    /// <summary>Tests of simpler models against the richer ones fitted, by names such as "reed-frost vs general".</summary>
    public IReadOnlyDictionary<string, HypothesisTest> Tests { get; }

    /// <summary>Every warning: the study's, each fit's, and the reasons why models were left out.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The warnings, less those about a model that nobody asked for and that ranks well behind the best.</summary>
    internal IReadOnlyList<string> LeadingWarnings { get; init; } = [];

    /// <summary>The options, with the seed filled in.</summary>
    internal HouseholdFitOptions Options { get; }

    internal IReadOnlyList<NamedTest> NamedTests { get; }

    internal EscapeMoments? Moments => EscapeMoments.Of(Study);
}
