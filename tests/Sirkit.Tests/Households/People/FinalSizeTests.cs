using Sirkit.Households;
using Sirkit.Households.Laws;
using Sirkit.Households.People.FinalSizes;
using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households.People;

public class FinalSizeTests
{
    // Primary, case, escaped or unknown; and the covariate.
    public static TheoryData<string, bool, bool> Households { get; } =
        new()
        {
            { "P0 C1 C2 E3 C4", false, false },
            { "P0 P1 C1 C1 U1 U0 E0", false, false },
            { "P0 C1 U2 C3 C4 U5 C6 C7", false, false },
            { "P2 U0 U1 C2 E1 C0", true, false },
            { "C0 C1 E1 U1 U2", true, false },
            { "C0 E1 U1 U0 C0", true, true },
        };

    [Theory]
    [MemberData(nameof(Households))]
    public void Likelihood_IsTheSumOverEveryCourse(string members, bool hasOutsideRisk, bool affectedOnly)
    {
        (char Fate, int X)[] people = [.. members.Split(' ').Select(member => (member[0], member[1] - '0'))];
        string Status(char fate) => fate == 'U' ? "" : (fate != 'E').ToString();
        string text =
            "household,primary,infected,x\n"
            + string.Concat(people.Select(person => $"A,{person.Fate == 'P'},{Status(person.Fate)},{person.X}\n"));
        var model = Lists.Join(
            text,
            hasOutsideRisk ? HouseholdModel.Community : HouseholdModel.ReedFrost,
            sampling: affectedOnly ? Sampling.Affected : Sampling.All
        );
        double[] point =
        [
            Math.Log(0.3),
            0.2 * model.Effects.All[0].Spread,
            -0.4 * model.Effects.All[1].Spread,
            .. hasOutsideRisk ? new[] { 0.1 } : [],
        ];

        int Set(string fates) => people.Index().Where(person => fates.Contains(person.Item.Fate)).Sum(person => 1 << person.Index);
        var endings = Endings([.. people.Select(person => person.X)], Set("P"), hasOutsideRisk ? 0.1 : 0);
        double Chance(Func<int, bool> isCounted) => endings.Where(ending => isCounted(ending.Key)).Sum(ending => ending.Value);
        double expected =
            Chance(infected => (infected & ~Set("U")) == Set("PC")) / (affectedOnly ? Chance(infected => (infected & Set("CE")) != 0) : 1);
        double ways = LogMath.Choose(people.Count(person => person.Fate is 'C' or 'E'), people.Count(person => person.Fate == 'C'));
        Expect.Near(Math.Log(expected) + ways, model.NewLikelihood().Log(point), 1e-12);
        Lists.HasItsGradient(model, point);
    }

    // The usual recursion has no digit left at the first of these.
    [Theory]
    [InlineData(new[] { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 }, 1e-4)]
    [InlineData(new[] { 17, 16, 16 }, 0.002)]
    [InlineData(new[] { 200 }, 0.01)]
    public void LargeHouseholds_KeepTheirDigits(int[] counts, double hazard)
    {
        var subsets = new Subsets();
        subsets.Clear();
        foreach (int count in counts)
            subsets.Add(new(count, Least: count, Susceptibility: 1, hazard));
        var table = new ReachTable(subsets);
        table.Fill(hazard);
        var logs = new double[counts.Sum() + 1];
        new ReedFrostSizes(-hazard, 0).Fill(counts.Sum(), 1, logs);
        Expect.Near(logs[^1], Math.Log(table.ChanceOf(subsets.Count - 1)), 1e-9);
    }

    [Fact]
    public void LongRuns_HaveTheirGradient()
    {
        var rows = Enumerable.Range(0, 30).Select(person => $"A,{person == 0},{(person % 7 == 1 ? "" : person % 5 < 4)},{person % 2}\n");
        Lists.HasItsGradient(Lists.Join("household,primary,infected,x\n" + string.Concat(rows), HouseholdModel.ReedFrost), [-3, 0.3, -0.2]);
    }

    [Theory]
    [InlineData("--p 0.3", "reed-frost")]
    [InlineData("--p 0.2 --b 0.8 --model community", "community")]
    public void WithoutEffects_PeopleAndCountsAgree(string truth, string model)
    {
        string[] lines = Lists.Simulated($"{truth} --size 2,4,6 --households 150 --untested 0.3 --share x=0").TrimEnd().Split('\n');
        var affected = lines.Where(line => line.Split(',')[2] is "yes" or "infected").Select(line => line.Split(',')[0]).ToHashSet();
        foreach (
            string text in new[] { lines, lines.Where(line => affected.Contains(line.Split(',')[0])) }.Select(rows =>
                string.Join('\n', rows)
            )
        )
        {
            var counted = Lists.Run(text, $"--model {model} --runs 0").Json;
            var byPerson = Lists.Run(text, $"--model {model} --susceptibility x").Json;
            Expect.Near((double)counted["models"][model]["log_likelihood"], (double)byPerson["models"][model]["log_likelihood"], 1e-6);
            Expect.Near(
                (double)counted["models"][model]["parameters"]["p"]["upper"],
                (double)byPerson["models"][model]["parameters"]["p"]["upper"],
                1e-4
            );
            foreach (var (outcome, households) in counted["models"][model]["expected"].AsObject().Where(each => (double)each.Value > 3))
                Expect.Relative((double)households, (double)byPerson["models"][model]["expected"][outcome], 0.08);
        }
    }

    [Fact]
    public void UnknownPeople_AreSummedOver_InEveryModelOfFinalSizes()
    {
        var outcome = HouseholdOutcome.FromFinalSize(5, 1, 2).WithUnknown(2);
        var study = new HouseholdStudy([
            new(outcome, 30),
            new(HouseholdOutcome.FromFinalSize(5, 1, 1), 20),
            new(HouseholdOutcome.FromFinalSize(5, 1, 5), 20),
        ]);
        foreach (var fit in study.Compare(options: Studies.Quick).Fits)
        {
            double Chance(int infected) => fit.Expected[HouseholdOutcome.FromFinalSize(5, 1, 1 + infected)] / 40;
            Expect.Relative(Chance(1) / 2 + Chance(2) * 2 / 3 + Chance(3) / 2, fit.Expected[outcome] / 30, 1e-9);
        }
    }

    [Fact]
    public void CostlyStudy_IsTheSumOfItsHouseholds()
    {
        static string Household(int name) =>
            string.Concat(Enumerable.Range(0, 15).Select(person => $"{name},{person == 0},{person < 14},{(person + name) % 16}\n"));
        static double LogOf(IEnumerable<int> names)
        {
            var model = Lists.Join("household,primary,infected,x\n" + string.Concat(names.Select(Household)), HouseholdModel.ReedFrost);
            return model.NewLikelihood().Log([-2, 0.02 * model.Effects.All[0].Spread, -0.03 * model.Effects.All[1].Spread]);
        }
        var all = Enumerable.Range(0, 14);
        Expect.Near(all.Sum(name => LogOf([name])), LogOf(all), 1e-9);
    }

    [Fact]
    public void TooManyKindsOfCase_AreRefusedAtOnce()
    {
        var rows = Enumerable.Range(0, 25).Select(person => $"big,{person == 0},{person < 22},{person}\n");
        Lists
            .Run("household,primary,infected,x\n" + string.Concat(rows), "--susceptibility x")
            .Refuses("'big'", "groups in place of numbers", "--model hazard");
    }

    // Generation by generation, over every set that could be infected next.
    private static Dictionary<int, double> Endings(int[] x, int primaries, double outside)
    {
        Dictionary<int, double> endings = [];
        var everyone = Enumerable.Range(0, x.Length);
        void Spread(int infected, int newest, double fromOutside, double chance)
        {
            double met =
                fromOutside + everyone.Where(person => (newest >> person & 1) == 1).Sum(person => 0.3 * Math.Exp(-0.4 * x[person]));
            foreach (int next in Enumerable.Range(0, 1 << x.Length).Where(next => (next & infected) == 0))
            {
                double step = chance;
                foreach (int person in everyone.Where(person => (infected >> person & 1) == 0))
                {
                    double escape = Math.Exp(-Math.Exp(0.2 * x[person]) * met);
                    step *= (next >> person & 1) == 1 ? 1 - escape : escape;
                }
                if (next == 0)
                    endings[infected] = endings.GetValueOrDefault(infected) + step;
                else
                    Spread(infected | next, next, 0, step);
            }
        }
        Spread(primaries, primaries, outside, 1);
        return endings;
    }
}
