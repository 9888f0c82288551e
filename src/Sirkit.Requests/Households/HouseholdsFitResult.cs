using Sirkit.Estimation;
using Sirkit.Households;
using Sirkit.Reports;
using Sirkit.Reports.Households;

namespace Sirkit.Requests;

/// <summary>The models fitted to a household study, and perhaps to each group in it.</summary>
public sealed class HouseholdsFitResult : Result
{
    internal const string NeedsOnsets = "`sources` is for `model: hazard`.";

    internal HouseholdsFitResult(Report report, HouseholdComparison comparison, GroupComparison? groups)
        : base(report)
    {
        Comparison = comparison;
        Groups = (groups?.Groups ?? []).ToDictionary().AsReadOnly();
        GroupTests = (groups?.Tests ?? []).ToDictionary(test => test.Name, test => test.Test).AsReadOnly();
    }

    /// <summary>The fits to all households together.</summary>
    public HouseholdComparison Comparison { get; }

    /// <summary>The fits to each group; none without <see cref="HouseholdsFitRequest.By"/>.</summary>
    public IReadOnlyDictionary<string, HouseholdComparison> Groups { get; }

    /// <summary>The tests of whether the groups differ, by their keys in JSON.</summary>
    public IReadOnlyDictionary<string, HypothesisTest> GroupTests { get; }

    /// <summary>A row for each secondary case and each member, or the outside, that may have infected them.</summary>
    /// <exception cref="InputException">The hazard model was not fitted.</exception>
    public TidyTable Sources() =>
        SourceTable.Of(Comparison.Onsets?.ByPerson ?? throw new InputException(NeedsOnsets), Comparison.Study.People!);
}
