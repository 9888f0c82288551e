using MathNet.Numerics.Distributions;
using Sirkit.Estimation;
using Sirkit.Households.People;

namespace Sirkit.Households.Planning;

/// <summary>How many households it takes to show a plan's first hazard ratio to differ from 1.</summary>
internal static class SampleSize
{
    private const int PilotHouseholds = 40_000;
    private const int PilotPeople = 200_000;

    /// <summary>
    /// The likelihood-ratio statistic grows in proportion to the households. One very large simulated study gives its rate, and the normal
    /// approximation the statistic that has the power.
    /// </summary>
    /// <returns>The plan with so many households, shared among the sizes as its own are.</returns>
    public static StudyPlan For(StudyPlan plan, double power, double level, long seed, CancellationToken cancellationToken)
    {
        var (name, ratio) = plan.People?.Ratios.FirstOrDefault() ?? default;
        if (name is null || ratio == 1)
            throw new InputException("`power` needs a hazard ratio other than 1 to show, as in `susceptibility: vaccinated=0.5`.");

        // The pilot's run is none of those that then check the answer.
        var pilot = Resized(plan, Math.Min(PilotHouseholds, PilotPeople / plan.LargestSize));
        var model = new PersonFitter(pilot.Prepare()(seed, -1), pilot.FitOptions(level, seed), cancellationToken).Join(plan.Model);
        var best = model.Maximize();
        int place = Array.FindIndex(model.Parameters, parameter => parameter.Name == name);
        var likelihood = model.NewLikelihood();
        double statistic = place < 0 ? 0 : 2 * (best.Value - likelihood.Climb(best.Point, likelihood.Bounds().Hold(place, 0)).Value);

        // The pilot's own estimate is a little off the truth, and the statistic goes with its square.
        double offTruth = place >= 0 && ratio > 0 ? Math.Pow(Math.Log(ratio) / best.Point[place], 2) : 1;
        double needed = Math.Pow(ChiSquare.NormalQuantile(level) + Normal.InvCDF(0, 1, power), 2);
        double households = Math.Ceiling(pilot.Households * needed / (statistic * offTruth));
        return households is >= 1 and <= PilotHouseholds
            ? Resized(plan, Math.Max(plan.Sizes.Count, (long)households))
            : throw new InputException(
                $"It would take more than {Prose.Count(PilotHouseholds)} households to show {name}. Plan for a larger effect, or a `share` nearer a half."
            );
    }

    private static StudyPlan Resized(StudyPlan plan, long households)
    {
        long Before(int sizes) => households * plan.Sizes.Take(sizes).Sum(size => size.Households) / plan.Households;
        return plan with { Sizes = [.. plan.Sizes.Select((size, place) => (size.Size, Before(place + 1) - Before(place)))] };
    }
}
