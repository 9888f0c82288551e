using Sirkit.Chains;
using Sirkit.Estimation;
using Sirkit.Households.Fitting;
using Sirkit.Households.Laws;
using Sirkit.Households.Planning;

namespace Sirkit.Households.Models;

/// <summary>A parameter that a model has beside its risk.</summary>
/// <param name="Parameter">Its coordinate.</param>
/// <param name="Starts">Places on that to search from.</param>
/// <param name="ToValue">From the coordinate to what the model's law takes.</param>
internal sealed record SecondParameter(Parameter Parameter, double[] Starts, Func<double, double> ToValue);

/// <summary>What a law needs beside its parameters.</summary>
/// <param name="AffectedOnly">Whether a community survey is conditional on a case.</param>
/// <param name="Polynomials">Shared between the laws of one fit, since it does not depend on the parameters.</param>
internal sealed record LawContext(bool AffectedOnly, PolynomialStore Polynomials);

/// <summary>A model with one risk p, which may be regressed on covariates, and perhaps a second parameter.</summary>
internal abstract class OneRiskModel(string name, string meaning, ChainLawKind kind) : ModelDefinition(name, meaning)
{
    /// <summary>How the risk adds up over cases.</summary>
    public ChainLawKind Kind => kind;

    public virtual SecondParameter? Second => null;

    /// <summary>The model with the same kind of risk, and neither variation nor outside infection.</summary>
    protected HouseholdModel Plain => kind == ChainLawKind.Greenwood ? HouseholdModel.Greenwood : HouseholdModel.ReedFrost;

    /// <param name="risk">p, or its mean.</param>
    /// <param name="second">The second parameter, where there is one.</param>
    /// <param name="context">From <see cref="Context"/>.</param>
    public abstract HouseholdLaw Law(double risk, double second, LawContext context);

    public LawContext Context(bool affectedOnly, int largestSize) => new(affectedOnly, new PolynomialStore(kind, largestSize));

    /// <summary>What else is reported of a fit without covariates.</summary>
    public virtual IEnumerable<ProfiledEstimate> DerivedEstimates(LikelihoodSurface fit) => [];

    public override Parameterization Parameterize(StudyDesign design, CancellationToken cancellationToken) =>
        new RiskParameterization(this, design, cancellationToken);

    public override IEnumerable<(string Name, double Value)> TrueRisks(StudyPlan plan) => [(RiskName, plan.Risks[0])];

    public override Func<HouseholdLaw> TrueLaw(StudyPlan plan, int largestListed)
    {
        var context = Context(plan.Sampling == Sampling.Affected, largestListed);
        double second = TrueSecond(plan);
        return () => Law(plan.Risks[0], second, context);
    }

    /// <summary>The second parameter of a plan, as <see cref="Law"/> takes it.</summary>
    protected virtual double TrueSecond(StudyPlan plan) => 0;
}
