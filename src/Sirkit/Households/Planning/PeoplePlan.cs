using Sirkit.Households.People;
using Sirkit.Numerics;

namespace Sirkit.Households.Planning;

/// <summary>A trait that each person of a planned study has or lacks, by chance.</summary>
/// <param name="Name">Its column.</param>
/// <param name="Share">Of the people who have it.</param>
/// <param name="Susceptibility">Its hazard ratio; null if it is neither simulated nor fitted.</param>
/// <param name="Infectivity">Likewise.</param>
internal sealed record PlannedTrait(string Name, double Share, double? Susceptibility, double? Infectivity);

/// <summary>What a plan has where its people differ, go untested, or have onsets.</summary>
internal sealed record PeoplePlan(IReadOnlyList<PlannedTrait> Traits)
{
    public const long MostPeople = 5_000_000;

    private static readonly string[] Levels = ["no", "yes"];

    /// <summary>The share of the contacts whose status stays unknown.</summary>
    public double Untested { get; init; }

    /// <summary>Null for final sizes.</summary>
    public SerialInterval? Serial { get; init; }

    /// <summary>For onsets, the daily hazard from outside.</summary>
    public double Community { get; init; }

    public int FollowUp { get; init; }

    /// <summary>The hazard ratios, by the names that a fit gives them.</summary>
    public IEnumerable<(string Name, double Value)> Ratios =>
        [
            .. Traits
                .Where(trait => trait.Susceptibility is not null)
                .Select(trait => ($"susceptibility {trait.Name}=yes", trait.Susceptibility!.Value)),
            .. Traits
                .Where(trait => trait.Infectivity is not null)
                .Select(trait => ($"infectivity {trait.Name}=yes", trait.Infectivity!.Value)),
        ];

    public IEnumerable<(string Name, double Value)> Truth
    {
        get
        {
            (string, double)[] ofOnsets = Serial is null ? [] : [("community", Community)];
            (string, double)[] ofSerial = Serial?.Gamma is var (mean, sd) ? [("serial_mean", mean), ("serial_sd", sd)] : [];
            return [.. Ratios, .. ofOnsets, .. ofSerial];
        }
    }

    /// <summary>How such a study is fitted. A gamma serial interval is estimated, and any other taken as known.</summary>
    public PersonOptions FitOptions =>
        new()
        {
            Susceptibility = [.. Traits.Where(trait => trait.Susceptibility is not null).Select(trait => trait.Name)],
            Infectivity = [.. Traits.Where(trait => trait.Infectivity is not null).Select(trait => trait.Name)],
            SerialInterval = Serial?.Gamma is null ? Serial : null,
            IsQuick = true,
        };

    public HouseholdStudy Draw(StudyPlan plan, ref RandomStream random)
    {
        int people = (int)plan.Sizes.Sum(size => size.Size * size.Households);
        PersonCovariate[] covariates = [.. Traits.Select(trait => new PersonCovariate(trait.Name, Levels, new double[people]))];
        var hazards = new Hazards(plan.LargestSize) { Outside = Serial is null ? -Math.Log(plan.OutsideEscape ?? 1) : Community };
        List<Household> households = [];
        int row = 0;
        foreach (int size in plan.Sizes.SelectMany(size => Enumerable.Repeat(size.Size, (int)size.Households)))
        {
            for (int member = 0; member < size; member++)
                DrawTraits(ref random, plan, covariates, row + member, member, hazards);
            households.Add(new(Invariant($"{households.Count + 1}"), DrawMembers(ref random, plan, hazards, size, row)));
            row += size;
        }

        var counts = households.CountBy(household => household.Outcome).OrderBy(count => count.Key, HouseholdOutcome.Order);
        return new(counts.Select(count => new HouseholdCount(count.Key, count.Value)))
        {
            IsListOfPeople = true,
            People = new([.. households], covariates),
        };
    }

    private void DrawTraits(ref RandomStream random, StudyPlan plan, PersonCovariate[] covariates, int row, int member, Hazards hazards)
    {
        hazards.Susceptibility[member] = 1;
        hazards.Infectivity[member] = Math.Min(-LogMath.Log1P(-plan.Risks[0]), 1e6);
        foreach (var (trait, covariate) in Traits.Zip(covariates))
        {
            if (random.NextUniform() >= trait.Share)
                continue;
            covariate.Values[row] = 1;
            hazards.Susceptibility[member] *= trait.Susceptibility ?? 1;
            hazards.Infectivity[member] *= trait.Infectivity ?? 1;
        }
    }

    private Person[] DrawMembers(ref RandomStream random, StudyPlan plan, Hazards hazards, int size, int firstRow)
    {
        int[] onsets = [.. Enumerable.Range(0, size).Select(member => member < plan.Primaries ? 0 : Outbreaks.Never)];
        if (Serial is not null)
            Outbreaks.DrawOnsets(ref random, hazards, Serial, [.. Enumerable.Repeat(FollowUp, size)], onsets);
        bool[] isInfected = Array.ConvertAll(onsets, onset => onset != Outbreaks.Never);
        if (Serial is null && plan.Sampling == Sampling.Affected)
            Outbreaks.DrawAffected(ref random, hazards, isInfected);
        else if (Serial is null)
            Outbreaks.DrawFinalSize(ref random, hazards, isInfected);

        var members = new Person[size];
        for (int member = 0; member < size; member++)
        {
            bool isPrimary = member < plan.Primaries;
            bool? infected = isPrimary || random.NextUniform() >= Untested ? isInfected[member] : null;
            int? onset = Serial is not null && infected == true ? onsets[member] : null;
            members[member] = new(firstRow + member, isPrimary, infected, onset, Serial is null ? null : FollowUp);
        }
        return members;
    }
}
