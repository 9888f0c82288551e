using Sirkit.Chains;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Planning;

namespace Sirkit.Households.Models;

/// <summary>
/// All that fitting, comparing and planning need to know of one household model. To add a model, derive from this or from
/// <see cref="OneRiskModel"/>, and list it in <see cref="HouseholdModel.All"/>.
/// </summary>
/// <param name="name">On the command line and in JSON.</param>
/// <param name="meaning">What it assumes, as a clause.</param>
internal abstract class ModelDefinition(string name, string meaning)
{
    // Beyond this the work grows as the cube of the size or faster.
    private const int LargestForRichModels = 150;

    private const int MostChainsToAdd = 5000;

    public string Name => name;

    public string Meaning => meaning;

    public virtual Variation Variation => Variation.None;

    /// <summary>The name of the estimate of the chance that one case infects a given member.</summary>
    public virtual string RiskName => "p";

    public virtual bool HasDispersion => false;

    /// <summary>Whether people are infected outside the home too, so that a household needs no primary case.</summary>
    public virtual bool HasOutsideRisk => false;

    /// <summary>Whether a plan may give it several risks.</summary>
    public virtual bool TakesRiskList => false;

    public abstract Parameterization Parameterize(StudyDesign design, CancellationToken cancellationToken);

    /// <summary>Whether it is worth fitting when the user names no model.</summary>
    public virtual bool IsDefaultFor(StudyDesign design)
    {
        if (design.IsSurvey != HasOutsideRisk)
            return false;

        // With one person at risk, a risk that varies looks the same as one that does not.
        return Variation == Variation.None || design.Strata.Any(stratum => stratum.Susceptible >= 2);
    }

    /// <summary>Why it cannot be fitted to a study, as a clause; null if it can. A model that was asked for by name may be allowed more.</summary>
    public virtual string? Obstacle(StudyDesign design, bool isAsked)
    {
        var cutShort = design.Strata.Where(stratum => !design.HasChains && design.Followed < stratum.Susceptible).ToList();
        if (design.LargestSize > LargestForRichModels && (cutShort.Count > 0 || !ScalesToLargeGroups(design)))
        {
            return $"the largest group has {design.LargestSize} people, and the limit is {LargestForRichModels}. "
                + $"Reed-Frost and Greenwood take groups of up to {Prose.Count(HouseholdOutcome.LargestSize)} that were followed to the end.";
        }
        bool HasManyChains(Stratum stratum) => Chain.CountAll(stratum.Susceptible, design.Followed) > MostChainsToAdd;
        if (Variation != Variation.None && cutShort.Exists(HasManyChains))
            return $"final sizes with `generations` are summed over chains, and the largest groups have more than {Prose.Count(MostChainsToAdd)}. Give the chains.";
        return null;
    }

    /// <summary>Tests of the simpler models inside it.</summary>
    /// <param name="fitted">Its own fit.</param>
    /// <param name="maximize">Fits another model to the same study.</param>
    public virtual IEnumerable<NamedTest> NestedTests(FittedModel fitted, Func<HouseholdModel, FittedModel> maximize) => [];

    /// <summary>About how often a bootstrap's refit works out the likelihood.</summary>
    public virtual double RefitEvaluations(StudyDesign design, int parameters) => 3.0 * (parameters * parameters + parameters + 1);

    /// <summary>About how many steps of arithmetic one stratum's likelihood takes.</summary>
    public double EvaluationSteps(Stratum stratum, int followed)
    {
        bool varies = Variation != Variation.None;
        if (stratum.HasChains)
            return stratum.Outcomes.Sum(outcome => outcome.Chain!.Duration + (varies ? MomentSteps(outcome) : 0));
        double cases = stratum.Outcomes[^1].NewCases + stratum.Unknown + 1;
        if (followed >= stratum.Susceptible)
            return FinalSizeSteps(stratum, cases);
        return varies ? 20 * Chain.CountAll(stratum.Susceptible, followed) : Math.Min(followed, cases) * (cases * cases / 2) * cases;
    }

    /// <summary>A plan's true risks, by the names that a fit gives them.</summary>
    public abstract IEnumerable<(string Name, double Value)> TrueRisks(StudyPlan plan);

    /// <summary>Gives the law at a plan's true values, anew for each thread. Outcomes are listed for households up to the given size.</summary>
    public abstract Func<HouseholdLaw> TrueLaw(StudyPlan plan, int largestListed);

    /// <summary>The steps to average one outcome's probability over a varying risk.</summary>
    protected static double MomentSteps(HouseholdOutcome outcome) => outcome.Size * (outcome.NewCases + 1) / 4.0;

    /// <summary>The test of a simpler model that lies on this one's boundary.</summary>
    protected NamedTest BoundaryTest(FittedModel simple, FittedModel own, string question) =>
        new($"{simple.Model} vs {Name}", question, own.TestOf(simple, onBoundary: true));

    protected virtual bool ScalesToLargeGroups(StudyDesign design) => Variation == Variation.None;

    /// <summary>The steps for complete final sizes with up to so many cases.</summary>
    protected virtual double FinalSizeSteps(Stratum stratum, double cases) => cases * cases / 2;
}
