using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Households.People.Onsets;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households.People;

public class OnsetTests
{
    private const string Header = "household,primary,infected,onset,end,x\n";
    private const string Truth = "--model hazard --p 0.3 --size 3,5 --community 0.004 --follow-up 14";

    private static readonly double[] Weights = [0, 0.2, 0.5, 0.3];
    private static readonly PersonOptions Known = new() { SerialInterval = new(Weights) };

    [Fact]
    public void Likelihood_IsTheProductOverDays()
    {
        int?[] onsets = [2, 4, 5, 9, null, null];
        int[] ends = [12, 12, 12, 12, 12, 6];
        double Infectivity(int person, int day) => 0.3 * Math.Exp(-0.4 * person) * Weights.ElementAtOrDefault(day - onsets[person] ?? 0);
        double expected = 0;
        for (int person = 1; person < onsets.Length; person++)
        {
            for (int day = 3; day <= (onsets[person] ?? ends[person]); day++)
            {
                double hazard =
                    Math.Exp(0.2 * person) * (0.01 + Enumerable.Range(0, onsets.Length).Sum(source => Infectivity(source, day)));
                expected += day == onsets[person] ? Math.Log(1 - Math.Exp(-hazard)) : -hazard;
            }
        }
        string rows = string.Concat(
            onsets.Select((onset, person) => $"A,{person == 0},{onset is not null},{onset},{ends[person]},{person}\n")
        );
        Expect.Near(expected, LogOf(rows), 1e-12);
    }

    [Fact]
    public void HiddenOnsets_AreSummedOver()
    {
        const string others = "A,yes,yes,0,8,0\nA,no,yes,5,8,1\nA,no,no,,8,2\n";
        double Chance(string infected, int? onset) => Math.Exp(LogOf($"{others}A,no,{infected},{onset},8,3\n"));
        double ofAnyDay = Enumerable.Range(1, 8).Sum(day => Chance("yes", day));
        Expect.Relative(ofAnyDay, Chance("yes", null), 1e-12);
        Expect.Relative(ofAnyDay + Chance("no", null), Chance("", null), 1e-12);
    }

    [Fact]
    public void HiddenFirstOnset_IsSummedOver()
    {
        double Chance(int? onset) =>
            Math.Exp(LogOf($"A,yes,yes,{onset},20,0\nA,no,yes,15,20,1\nA,no,yes,,20,2\nA,no,no,,20,3\n", Known with { FollowUp = 6 }));
        Expect.Relative(Enumerable.Range(9, 6).Sum(day => Chance(day)), Chance(null), 1e-12);
    }

    [Fact]
    public void Gradient_TakesInTheSerialInterval()
    {
        var model = Lists.Join(
            Lists.Simulated($"{Truth} --households 12 --untested 0.3 --share x=0.5"),
            HouseholdModel.Hazard,
            new() { IsQuick = true }
        );
        model.Maximize();
        Lists.HasItsGradient(model, [-1, 0.3, -0.2, 0.5, 1.1, 0.4]);
    }

    [Fact]
    public void SampledSums_ComeCloseToExactOnes()
    {
        string text = Lists.Simulated(
            "--model hazard --p 0.4 --size 5 --community 0.004 --follow-up 8 --households 60 --untested 0.3 --share x=0.5"
        );
        var exact = (OnsetModel)Lists.Join(text, HouseholdModel.Hazard);
        var sampled = (OnsetModel)Lists.Join(text, HouseholdModel.Hazard, new() { IsQuick = true });
        var (best, rough) = (exact.Maximize(), sampled.Maximize());
        Assert.Equal(0, exact.SampledHouseholds);
        Assert.True(sampled.SampledHouseholds > 10);
        Expect.Near(best.Value, rough.Value, 0.3);
        Expect.Near(best.Value, exact.NewLikelihood().Log(rough.Point), 0.01);
    }

    [Fact]
    public void Fit_RecoversItsTruth_AndLeadsWithoutBeingRanked()
    {
        var json = Lists
            .Run(
                Lists.Simulated($"{Truth} --households 3000 --susceptibility vaccinated=0.5"),
                "--susceptibility vaccinated --reference vaccinated=no"
            )
            .Json;
        (string, double)[] truths =
        [
            ("p", 0.3),
            ("susceptibility vaccinated=yes", 0.5),
            ("community", 0.004),
            ("serial_mean", 3),
            ("serial_sd", 1.5),
        ];
        foreach (var (name, truth) in truths)
            Expect.Near(truth, json.Estimate("hazard", name), 3 * (double)json["models"]["hazard"]["parameters"][name]["se"]);
        Assert.Contains("hazard model", (string)json["findings"][0]);
        Assert.Equal("""["reed-frost"]""", json["ranking"].ToJsonString());
        Assert.Null(json["models"]["hazard"]["delta_aic"]);
        Assert.True((double)json["models"]["hazard"]["goodness_of_fit"]["p_value"] > 0.01);
    }

    [Fact]
    public void Sources_ShareOutEachCasesHazard()
    {
        var model = (OnsetModel)
            Lists.Join($"{Header}A,yes,yes,0,9,0\nA,no,yes,2,9,1\nA,no,yes,3,9,0\nA,no,yes,8,9,1\n", HouseholdModel.Hazard, Known);
        var sources = model.Sources([Math.Log(0.2), 0, 0, 1]);
        Assert.All(sources[1].Chances.Zip([0.06, 0.04, 0, 0, 0.01]), pair => Expect.Near(pair.Second / 0.11, pair.First, 1e-12));
        Assert.Equal([0, 0, null], sources.Select(each => each.Likeliest));
    }

    [Theory]
    [InlineData("A,yes,yes,3,9\nA,no,yes,2,9", "no later than the first primary case (line 3)")]
    [InlineData("A,yes,yes,3,9\nA,no,yes,12,9", "after the follow-up ended (line 3)")]
    [InlineData("A,yes,yes,3,9\nA,no,yes,,9", "onset is missing for 1 case (line 3)")]
    [InlineData("A,yes,yes,3,\nA,no,no,,", "median follow-up, 14 days")]
    [InlineData("A,yes,yes,3,9\nA,no,no,,", "latest in their household")]
    [InlineData("A,yes,yes,soon,9\nA,no,no,,9", "The onsets are not used")]
    [InlineData("A,yes,yes,3,9000\nA,no,no,,9000", "mistyped date")]
    public void OddDates_AreNamed(string rows, string words)
    {
        string[] study = Lists.Simulated($"{Truth} --households 60").Split('\n', 2);
        Lists.Run($"{study[0]}\n{rows}\n{study[1]}", "--runs 0").Warns(words);
    }

    [Fact]
    public void WithoutPrimaryOrEnd_TheEarliestArePrimary_AndTheFollowUpIsStated()
    {
        string whole = Lists.Simulated($"{Truth} --households 80");
        string bare = string.Join(
            '\n',
            whole.TrimEnd().Split('\n').Select(line => line.Split(',')).Select(cells => $"{cells[0]},{cells[2]},{cells[3]}")
        );
        Lists.Run(bare, "--model hazard").Warns("followed for 28 days");
        Assert.Equal(
            Lists.Run(whole, "--model hazard").Json.Estimate("hazard", "p"),
            Lists.Run(bare, "--model hazard --follow-up 14").Json.Estimate("hazard", "p")
        );
    }

    private static double LogOf(string rows, PersonOptions options = null)
    {
        var model = Lists.Join(Header + rows, HouseholdModel.Hazard, options ?? Known);
        model.Maximize();
        return model.NewLikelihood().Log([Math.Log(0.3), 0.2 * model.Effects.All[0].Spread, -0.4 * model.Effects.All[1].Spread, 1]);
    }
}
