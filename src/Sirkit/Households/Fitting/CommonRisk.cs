using Sirkit.Estimation;
using Sirkit.Households.Models;

namespace Sirkit.Households.Fitting;

/// <summary>
/// The community model with one risk within households for all groups, and an outside risk for each. Testing it against separate fits asks
/// about household spread alone, however the groups differ in what comes from outside.
/// </summary>
/// <param name="Risk">The common p.</param>
/// <param name="Test">Against a p for each group.</param>
internal sealed record CommonRisk(Estimate Risk, HypothesisTest Test)
{
    public static CommonRisk Of(FittedModel pooled, IEnumerable<IEnumerable<HouseholdCount>> groups, CancellationToken cancellationToken)
    {
        var model = (OneRiskModel)pooled.Model.Definition;

        // Every group takes the covariates' coding from the whole study, so that their coefficients mean the same.
        var likelihoods = groups
            .Select(rows => new StudyDesign(new HouseholdStudy(rows), pooled.Design.Options, pooled.Design.Covariates))
            .Select(design => new RiskParameterization(model, design, cancellationToken, pooled.Design.IsSurvey).Likelihood())
            .ToList();
        var separate = likelihoods.ConvertAll(likelihood => likelihood.Maximize());
        var covariates = pooled.Design.Covariates;
        int shared = 1 + covariates.Columns.Count;

        double Log(ReadOnlySpan<double> point)
        {
            double sum = 0;
            foreach (var (likelihood, own) in likelihoods.Zip(separate))
            {
                var box = likelihood.Bounds();
                for (int index = 0; index < shared; index++)
                    box = box.Hold(index, point[index]);
                double[][] starts = [own.Point, likelihood.Starts[0]];
                sum += starts.Max(start => likelihood.Climb(start, box).Value);
            }
            return sum;
        }

        double[][] starts = [pooled.Maximum.Best.Point[..shared], .. separate.Take(3).Select(own => own.Point[..shared])];
        var common = LikelihoodSurface.Fit(
            new Likelihood([.. pooled.Parameters.Parameters.Take(shared)], Log, starts, LikelihoodShape.Smooth),
            pooled.Design.Options.Level
        );
        int freedom = likelihoods.Zip(separate, (likelihood, own) => Determined(likelihood, own.Point, shared)).Sum() - common.Dimensions;
        var risk = common.Estimate(0).Estimate;
        if (shared > 1)
            risk = risk.Map(covariates.ToRisk);
        return new(risk, HypothesisTest.LikelihoodRatio(common.Best.Value, separate.Sum(own => own.Value), freedom));
    }

    // Those of p's coordinates that a group's likelihood depends on. One of people who live alone has none.
    private static int Determined(Likelihood likelihood, double[] best, int shared)
    {
        bool Matters(int index)
        {
            double[] moved = [.. best];
            moved[index] = Math.Abs(best[index] - 0.5) < 0.1 ? 0.2 : 0.5;
            return Math.Abs(likelihood.Log(moved) - likelihood.Log(best)) > 1e-9;
        }
        return Enumerable.Range(0, shared).Count(Matters);
    }
}
