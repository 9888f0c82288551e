using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Planning;

namespace Sirkit.Households.Models;

/// <summary>The model of onsets. It has no law of a household's counts: the folder People fits and simulates it.</summary>
internal sealed class HazardModel() : ModelDefinition("hazard", "each day brings a risk from outside and from the household's recent cases")
{
    public override bool IsDefaultFor(StudyDesign design) => false;

    public override Parameterization Parameterize(StudyDesign design, CancellationToken cancellationToken) => throw NoCounts();

    public override IEnumerable<(string Name, double Value)> TrueRisks(StudyPlan plan) => [("p", plan.Risks[0])];

    public override Func<HouseholdLaw> TrueLaw(StudyPlan plan, int largestListed) => throw NoCounts();

    private static InvalidOperationException NoCounts() => new("The hazard model describes people, and not counts.");
}
