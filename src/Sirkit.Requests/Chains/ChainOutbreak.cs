using Sirkit.Chains;
using Sirkit.Ensembles;

namespace Sirkit.Requests;

/// <summary>The outbreak that a request's settings describe, and the immune who are left out of it.</summary>
internal sealed record ChainOutbreak(ChainEpidemic Epidemic, long Immune)
{
    /// <param name="request">The settings.</param>
    /// <param name="swept">The values at one point of a sweep. Each takes the place of the setting of its name.</param>
    public static ChainOutbreak Of(ChainRequest request, List<SweepAxis> swept)
    {
        // Swept counts are rounded, since from:to:count seldom divides evenly.
        long? Count(string name, long? given) => swept.Find(axis => axis.Name == name) is { } axis ? Round(axis.Values[0]) : given;
        long infectious = Count("infectious", request.Infectious) ?? 1;
        long? susceptible = Count("susceptible", request.Susceptible);
        long? population = Count("population", request.Population);
        long? generations = Count("generations", request.Generations);
        var immunity = swept.Find(axis => axis.Name == "immune") ?? request.Immune?.Axis;
        if (susceptible.HasValue == population.HasValue)
            throw new InputException("Give the group's size one way: `susceptible`, or `population` with any `immune`.");
        if (susceptible.HasValue && immunity is not null)
            throw new InputException("`immune` is a part of `population`. With `susceptible`, the immune are already left out.");

        long immune = population is { } everyone ? ImmuneAmong(everyone, infectious, immunity) : 0;
        susceptible ??= population - immune - infectious;
        int? followed = generations is { } last ? (int)Math.Clamp(last, 0, int.MaxValue) : null;
        return new(new ChainEpidemic(Law(request, swept), susceptible!.Value, infectious, followed), immune);
    }

    private static long Round(double value) => (long)Math.Round(Math.Clamp(value, -1e15, 1e15), MidpointRounding.AwayFromZero);

    private static long ImmuneAmong(long population, long infectious, SweepAxis? immunity)
    {
        double value = immunity?.Values[0] ?? 0;
        bool isPercent = immunity?.IsPercent ?? false;
        if (!isPercent && value is > 0 and < 1)
            throw new InputException("Give immune as a count, or as a percentage such as 25%.");
        long immune = Round(isPercent ? population * value / 100 : value);
        if (immune < 0 || immune + infectious > population)
        {
            throw new InputException(
                $"A `population` of {Prose.Count(population)} cannot hold {Prose.Count(immune)} `immune` and {Prose.Count(infectious)} `infectious`."
            );
        }
        return immune;
    }

    private static ChainLaw Law(ChainRequest request, List<SweepAxis> swept)
    {
        var model = request.Model ?? ChainModel.ReedFrost;
        var given = Risk.Given(request.P, request.Q, request.Beta);
        var risk = swept.FindAll(axis => Risk.Names.Contains(axis.Name)) switch
        {
            [] => given ?? throw Risk.Missing(),
            [var axis] when given is not { Values.Count: > 1 } => new Risk(axis.Name, axis.Values),
            _ => throw new InputException("A sweep can vary only one of p, q and beta, and not a list of them."),
        };
        if (risk.Values.Count > 1 && model != ChainModel.General)
            throw new InputException($"Only the general model takes a list for `{risk.Name}`. Add `model: general`.");
        bool isRate = risk.Name == "beta";
        if (risk.Values.Any(value => value < 0 || (value > 1 && !isRate)))
            throw new InputException($"{risk.Name} must be {(isRate ? "0 or more" : "from 0 to 1")}.");
        return new ChainLaw(Enum.Parse<ChainLawKind>(model.ToString()), risk.LogEscapes);
    }
}
