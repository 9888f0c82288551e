using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.People;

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

    /// <summary>The hazard model's fit, if there is one. It is among the ranked fits only if it is the only one.</summary>
    public HouseholdFit? Onsets { get; internal init; }

    /// <summary>For a list of people; otherwise null.</summary>
    public AttackRate? SecondaryAttackRate => AttackRates?.Overall;

    /// <summary>Tests of simpler models against the richer ones fitted, by names such as "reed-frost vs general".</summary>
    public IReadOnlyDictionary<string, HypothesisTest> Tests { get; }

    /// <summary>Every warning: the study's, each fit's, and the reasons why models were left out.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The warnings, less those about a model that nobody asked for and that ranks well behind the best.</summary>
    internal IReadOnlyList<string> LeadingWarnings { get; init; } = [];

    /// <summary>The options, with the seed filled in.</summary>
    internal HouseholdFitOptions Options { get; }

    internal IReadOnlyList<NamedTest> NamedTests { get; }

    /// <summary>That of the onsets first.</summary>
    internal IEnumerable<HouseholdFit> AllFits => Onsets is null ? Fits : Fits.Prepend(Onsets).Distinct();

    internal AttackRates? AttackRates => field ??= AttackRates.Of(Study, Options);

    internal EscapeMoments? Moments => EscapeMoments.Of(Study);
}
