using Sirkit.Ensembles;
using Sirkit.Estimation;
using Sirkit.Households.People.Onsets;

namespace Sirkit.Households.People;

/// <summary>A model of people at its maximum likelihood.</summary>
internal sealed class PersonFit
{
    // Estimates that are correlated more than this can hardly be told apart.
    private const double CloseCorrelation = 0.95;

    // An interval that ends beyond this log has only met the limits of the search.
    private const double FurthestLog = 15;

    /// <exception cref="ComputationException">The search did not converge.</exception>
    public PersonFit(PersonModel model, PersonOptions options, double level, Ensemble threads)
    {
        Model = model;
        Options = options;
        var best = model.Maximize();
        Maximum = LikelihoodSurface.Explore(model.About(best), best, [], CutOff.At(level), threads);
        if (!Maximum.Converged)
            throw new ComputationException("The search for the maximum likelihood did not converge. Try fewer covariates.");
        Estimates = [.. Maximum.Estimates().Select((each, place) => place < model.FirstOwn ? WithoutLimits(each, place) : each)];
    }

    public PersonModel Model { get; }

    public PersonOptions Options { get; }

    public LikelihoodSurface Maximum { get; }

    /// <summary>In the order of the point.</summary>
    public ProfiledEstimate[] Estimates { get; }

    public IEnumerable<(Effect Effect, Estimate Estimate)> Effects =>
        Model.Effects.All.Zip(Estimates.Skip(1).Select(each => each.Estimate));

    public VaccineEffect[] Vaccines =>
        [.. Effects.Select(each => VaccineEffect.Of(each.Effect, each.Estimate, Options)).OfType<VaccineEffect>()];

    /// <summary>Null for final sizes.</summary>
    public OnsetModel? Onsets => Model as OnsetModel;

    public SerialInterval? SerialInterval => Onsets?.SerialAt(Maximum.Best.Point);

    public IReadOnlyList<CaseSources> Sources => field ??= Onsets?.Sources(Maximum.Best.Point) ?? [];

    /// <summary>The share of the secondary cases that the fit puts down to the outside.</summary>
    public double OutsideShare => Sources.Select(sources => sources.Chances[^1]).DefaultIfEmpty(double.NaN).Average();

    /// <summary>Whether the serial interval comes out too long for the study to have seen it.</summary>
    public bool OutlastsFollowUp => Onsets is { EstimatesSerialInterval: true } && Estimates[^2].Estimate.Value > Onsets.Span;

    public static string TestName(HouseholdModel model, string family) => $"{model} without vs with {family}";

    /// <summary>The likelihood-ratio test of each covariate in each of its roles.</summary>
    public NamedTest[] Tests(HouseholdModel model, Ensemble threads)
    {
        var families = Model.Effects.All.Index().GroupBy(each => each.Item.Family).ToList();
        NamedTest TestOf(int place)
        {
            var effect = families[place].First().Item;
            string question = effect.Covariate is null
                ? "no effect of the household's size"
                : $"no effect of {effect.Covariate.Name} on {Prose.Hyphenated(effect.Role)}";
            return new(TestName(model, effect.Family), question, Without([.. families[place].Select(each => 1 + each.Index)]));
        }
        return (threads with { Runs = families.Count }).Map(TestOf);
    }

    /// <summary>Of what cannot be estimated, or told apart.</summary>
    public IEnumerable<string> Cautions()
    {
        foreach (string caution in EstimateCautions.Of(Estimates).Concat(VaccineCautions()))
            yield return caution;
        string[] open = [.. Effects.Where(each => each.Estimate.Value is null).Select(each => each.Effect.Name)];
        if (open.Length > 1 && Estimates[0].Estimate is { Value: > 0, IsOnBoundary: false })
            yield return $"{Prose.List(open, most: 6)} cannot be told apart in these data. Leave one covariate out, or out of one role.";
        if (OutlastsFollowUp)
            yield return "The serial interval comes out longer than the follow-up, so neither it nor p can be trusted. Give `serial_interval`.";

        var information = Maximum.IdentifiableInformation;
        for (int first = 1; first < Model.FirstOwn; first++)
        {
            for (int second = first + 1; second < Model.FirstOwn; second++)
            {
                double? correlation = information.Covariance[first, second] / (Estimate(first) * Estimate(second));
                bool areOfOneCovariate = Model.Effects.All[first - 1].Family == Model.Effects.All[second - 1].Family;
                if (areOfOneCovariate || !(Math.Abs(correlation ?? 0) > CloseCorrelation))
                    continue;
                yield return $"{Estimates[first].Name} and {Estimates[second].Name} can hardly be told apart (their estimates have a correlation of "
                    + $"{Prose.Fixed(correlation!.Value, 2)}), which widens both intervals.";
            }
        }

        double? Estimate(int place) => Estimates[place].Estimate.StandardError is null ? null : information.StandardErrors[place];
    }

    private IEnumerable<string> VaccineCautions()
    {
        var ofVaccines = Effects.Where(each => each.Effect.Covariate is { } covariate && VaccineEffect.IsVaccine(covariate, Options));
        var lacking = ofVaccines.Where(each =>
            VaccineEffect.Of(each.Effect, each.Estimate, Options) is null || each.Estimate.Value is null
        );
        foreach (
            var covariate in lacking
                .Select(each => each.Effect.Covariate!)
                .Distinct()
                .Where(each => !VaccineEffect.HasUnvaccinatedReference(each))
        )
        {
            yield return $"For the vaccine's effectiveness, make the unvaccinated the reference, as in `reference: {Prose.Quote(covariate.Name + "=VALUE")}`.";
        }
    }

    private ProfiledEstimate WithoutLimits(ProfiledEstimate found, int place)
    {
        var (lower, upper) = Maximum.Interval(place);
        var parameter = Model.Parameters[place];
        double peak = Maximum.Best.Point[place];
        double Reported(double log) => parameter.Report(Math.Abs(log) > FurthestLog ? Math.CopySign(parameter.Upper, log) : log);
        bool isOpenBelow = lower < -FurthestLog;
        bool isOpenAbove = upper > FurthestLog;
        if (!isOpenBelow && !isOpenAbove)
            return found;

        var own = found.Estimate;
        double? value = Math.Abs(peak) > FurthestLog && own.Value is not null ? Reported(peak) : own.Value;
        bool isKnown = value is not null && !(isOpenBelow && isOpenAbove);
        bool isOnBoundary = isKnown && (own.IsOnBoundary || Math.Abs(peak) > FurthestLog);
        double? error = isKnown && !isOnBoundary ? own.StandardError : null;
        return found with { Estimate = new(isKnown ? value : null, error, Reported(lower), Reported(upper), own.Level, isOnBoundary) };
    }

    private HypothesisTest Without(int[] held)
    {
        var likelihood = Maximum.NewLikelihood();
        var box = held.Aggregate(likelihood.Bounds(), (bounds, place) => bounds.Hold(place, 0));
        double highest = new[] { likelihood.Starts[0], Maximum.Best.Point }.Distinct().Max(start => likelihood.Climb(start, box).Value);
        int freedom = held.Count(place => Estimates[place].Estimate.Value is not null);
        return HypothesisTest.LikelihoodRatio(highest, Maximum.Best.Value, freedom);
    }
}
