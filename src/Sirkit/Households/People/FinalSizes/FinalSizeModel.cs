using Sirkit.Estimation;
using Sirkit.Numerics;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>Reed-Frost by person, with or without infection from outside, on who was infected in the end.</summary>
internal sealed class FinalSizeModel : PersonModel
{
    /// <summary>For one household. Sixteen infected contacts who all differ take 43 million, and fifty of four types up to 110 million.</summary>
    public const double MostTerms = 1.2e8;

    private const double MostTermsInAll = 2e9;
    private const string Remedy =
        "Use fewer covariates, with groups in place of numbers; or with onsets `model: hazard`, which has no such limit.";

    // Chances given a case are 0/0 without outside infection, but have a limit, which this reaches.
    private const double LeastOutside = 1e-12;
    private const double MostOutside = 30;

    private readonly bool _hasOutsideRisk;
    private readonly bool _affectedOnly;
    private readonly TypedHousehold[] _households;

    public FinalSizeModel(PeopleList people, Effects effects, bool hasOutsideRisk, bool affectedOnly, CancellationToken cancellationToken)
        : base(effects, cancellationToken)
    {
        _hasOutsideRisk = hasOutsideRisk;
        _affectedOnly = affectedOnly;
        MostContacts = people.Households.Max(household => household.Members.Length - 1.0);
        Dictionary<Kind[], TypedHousehold> alike = new(new SequenceComparer<Kind>());
        foreach (var household in people.Households)
        {
            var kinds = KindsIn(household);
            if (alike.TryGetValue(kinds, out var known))
                known.Copies++;
            else
                alike[kinds] = Coded(household, kinds);
        }
        _households = [.. alike.Values];
        Work = _households.Sum(household => ReachTable.Terms(household.Fates.Select(fates => fates.Cases + fates.Unknown)));
        if (Work > MostTermsInAll)
            throw new InputException($"So many large households with so many kinds of case would take hours to fit by person. {Remedy}");
    }

    public override int SizeParameters => 1 + OwnParameters.Count() + Effects.All.Count(effect => effect.Role == Role.Size);

    protected override double Work { get; }

    protected override double MostContacts { get; }

    protected override CodedHousehold[] Households => _households;

    protected override IEnumerable<Parameter> OwnParameters => _hasOutsideRisk ? [new("b", LeastOutside, MostOutside, Escape)] : [];

    protected override IEnumerable<double[]> OwnStarts =>
        _hasOutsideRisk
            ?
            [
                [0.02],
                [0.3],
            ]
            :
            [
                [],
            ];

    public override SimulatedStudies Simulate(double[] point, int studies, long seed)
    {
        var tallies = new SimulatedStudies(studies);
        var sum = NewSum(NewKernel());
        sum.MoveTo(point);
        var random = new RandomStream(seed, run: 0);
        var byPerson = new Hazards(_households.Max(household => household.Outcome.Size));
        foreach (var household in _households)
        {
            Spell(household, sum.HazardsIn(household), byPerson);
            long[] drawn = tallies.Observe(household.Outcome, household.Copies);
            for (long draw = 0; draw < (long)studies * household.Copies; draw++)
                drawn[DrawKnownCases(ref random, household.Outcome, byPerson)]++;
        }
        return tallies;
    }

    protected override IHouseholdKernel NewKernel() => new FinalSizeKernel(_hasOutsideRisk, _affectedOnly);

    private static double Escape(double hazard) => hazard <= LeastOutside ? 1 : Math.Exp(-hazard);

    private static TypedHousehold Coded(Household household, Kind[] kinds)
    {
        int[] counts = [.. kinds.Select(kind => kind.Fates.Cases + kind.Fates.Unknown).Where(count => count > 0)];
        if (ReachTable.Terms(counts) > MostTerms || counts.Sum() > Subsets.MostPeople)
        {
            throw new InputException(
                $"The household {Prose.Quote(household.Name)} has {counts.Sum()} contacts who were or may have been infected, of {Prose.Count(counts.Length, "type")}, "
                    + $"which is too many for final sizes by person. The limit is 16 who all differ, about 50 of four types, or {Subsets.MostPeople} of one. "
                    + Remedy
            );
        }
        return new()
        {
            Susceptibility = Array.ConvertAll(kinds, kind => kind.Susceptibility),
            Infectivity = Array.ConvertAll(kinds, kind => kind.Infectivity),
            Fates = Array.ConvertAll(kinds, kind => kind.Fates),
            Outcome = household.Outcome,
        };
    }

    // One person after another: the primary cases, the tested contacts, and then the unknown.
    private static void Spell(TypedHousehold household, Hazards byKind, Hazards byPerson)
    {
        Func<Fates, int>[] stages = [fates => fates.Primaries, fates => fates.Cases + fates.Escaped, fates => fates.Unknown];
        var kinds = stages.SelectMany(stage => household.Fates.SelectMany((fates, kind) => Enumerable.Repeat(kind, stage(fates))));
        foreach (var (person, kind) in kinds.Index())
        {
            byPerson.Susceptibility[person] = byKind.Susceptibility[kind];
            byPerson.Infectivity[person] = byKind.Infectivity[kind];
        }
        byPerson.Outside = byKind.Outside;
    }

    // The most numerous comes first, since it makes the table's runs.
    private Kind[] KindsIn(Household household)
    {
        int size = household.Members.Length;
        static Fates FatesOf(IEnumerable<Person> people) =>
            new(
                people.Count(person => person.IsPrimary),
                people.Count(person => person is { IsPrimary: false, Infected: true }),
                people.Count(person => person.Infected == false),
                people.Count(person => person.Infected is null)
            );
        var kinds = household
            .Members.GroupBy(person =>
                (Susceptibility: Effects.Susceptibility.Of(person, size), Infectivity: Effects.Infectivity.Of(person, size))
            )
            .Select(kind => new Kind(kind.Key.Susceptibility, kind.Key.Infectivity, FatesOf(kind)));
        return [.. kinds.OrderBy(kind => (-kind.Fates.Cases - kind.Fates.Unknown, kind.Susceptibility, kind.Infectivity))];
    }

    private int DrawKnownCases(ref RandomStream random, HouseholdOutcome outcome, Hazards hazards)
    {
        Span<bool> isInfected = stackalloc bool[outcome.Size];
        bool needsCase = _affectedOnly && outcome.Primaries == 0;
        int cases;
        do
        {
            isInfected.Clear();
            isInfected[..outcome.Primaries].Fill(true);
            if (needsCase)
                Outbreaks.DrawAffected(ref random, hazards, isInfected);
            else
                Outbreaks.DrawFinalSize(ref random, hazards, isInfected);
            cases = isInfected.Slice(outcome.Primaries, outcome.Tested).Count(true);
        } while (needsCase && cases == 0);
        return cases;
    }

    private readonly record struct Kind(int Susceptibility, int Infectivity, Fates Fates);
}
