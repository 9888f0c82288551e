using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households.People;

public class EffectTests
{
    private const string Header = "household,primary,infected,vaccinated\n";

    // In households of two, each group's hazard is -log(1 - its attack rate).
    private static readonly double Ratio = Math.Log(1 - 0.1) / Math.Log(1 - 0.4);

    [Theory]
    [InlineData("no", "yes", "", "vaccinated=yes", false)]
    [InlineData("no", "yes", "--reference vaccinated=yes", "vaccinated=no", true)]
    [InlineData("0", "1", "", "vaccinated", false)]
    [InlineData("0", "1", "--reference vaccinated=0", "vaccinated=1", false)]
    [InlineData("06", "07", "--vaccine vaccinated", "vaccinated=07", false)]
    public void Pairs_GiveTheClosedForm(string without, string with, string options, string name, bool isInverse)
    {
        var json = Lists.Run(Pairs((without, 40, 60), (with, 10, 90)), $"--susceptibility vaccinated {options}").Json;
        Expect.Relative(isInverse ? 1 / Ratio : Ratio, json.Estimate("reed-frost", $"susceptibility {name}"), 1e-4);
        Expect.Relative(isInverse ? 0.1 : 0.4, json.Estimate("reed-frost", "p"), 1e-4);
        Expect.Relative(
            1 - Ratio,
            (double)json["models"]["reed-frost"]["vaccine_effectiveness"].AsObject().Single().Value["estimate"],
            1e-4
        );

        static double Log(int cases, int escaped, double p) => cases * Math.Log(p) + escaped * Math.Log(1 - p);
        double statistic = 2 * (Log(40, 60, 0.4) + Log(10, 90, 0.1) - Log(50, 150, 0.25));
        Expect.Near(statistic, (double)json["tests"]["reed-frost without vs with susceptibility vaccinated"]["statistic"], 1e-5);
    }

    [Fact]
    public void OtherNames_AreNoVaccine()
    {
        string text = Pairs(("no", 10, 90), ("yes", 40, 60)).Replace("vaccinated", "vaccine_refused");
        Assert.Empty(Lists.Run(text, "--susceptibility vaccine_refused").Json["models"]["reed-frost"]["vaccine_effectiveness"].AsObject());
    }

    [Fact]
    public void GroupWithoutCases_HasOnlyABound()
    {
        var ratio = Lists.Run(Pairs(("no", 40, 60), ("yes", 0, 50)), "--susceptibility vaccinated").Json["models"]["reed-frost"][
            "parameters"
        ]["susceptibility vaccinated=yes"];
        Assert.Equal((0, 0), ((double)ratio["estimate"], (double)ratio["lower"]));
        Expect.Relative(1.92 / 50 / -Math.Log(0.6), (double)ratio["upper"], 0.05);
    }

    [Fact]
    public void WithoutCases_NoEffectIsClaimed()
    {
        var json = Lists.Run(Pairs(("no", 0, 60), ("yes", 0, 50)), "--susceptibility vaccinated").Json;
        Assert.Null(json["models"]["reed-frost"]["parameters"]["susceptibility vaccinated=yes"]["estimate"]);
        Assert.DoesNotContain("effectiveness", json["findings"].ToJsonString());
    }

    [Fact]
    public void Twins_CannotBeToldApart()
    {
        var lines = Pairs(("no", 40, 60), ("yes", 10, 90))
            .TrimEnd()
            .Split('\n')
            .Select(line => $"{line},{line.Split(',')[^1].Replace("vaccinated", "twin")}");
        Lists.Run(string.Join('\n', lines), "--susceptibility vaccinated --susceptibility twin").Warns("cannot be told apart");
    }

    [Fact]
    public void MissingCovariate_KeepsThePerson()
    {
        var run = Lists.Run(Pairs(("no", 40, 60), ("yes", 10, 90), ("", 0, 30)), "--susceptibility vaccinated");
        run.Warns("missing for 30 people", "stay in their households", "can bias");
        Assert.Equal(460, (int)run.Json["people"]);
        Lists.Run(Pairs(("no", 40, 0), ("yes", 10, 0), ("", 0, 150)), "--susceptibility vaccinated").Refuses("only for cases");
    }

    [Fact]
    public void SizeEffect_IsRecovered()
    {
        string Of(int size) =>
            Lists
                .Simulated($"--p {1 - Math.Exp(-0.6 / (size - 1))} --size {size} --households 2000 --untested 0")
                .Replace("\n", $"\n{size}-")[..^2];
        var json = Lists.Run(Of(2) + Of(6).Split('\n', 2)[1], "--size-effect").Json;
        Expect.Near(1, json.Estimate("reed-frost", "size_exponent"), 0.08);
    }

    [Fact]
    public void AttackRate_IsCrude_ByCovariate_AndAllowsForHouseholds()
    {
        var rate = Lists.Run(Pairs(("no", 40, 60), ("yes", 10, 90)), "--susceptibility vaccinated").Json["secondary_attack_rate"];
        Assert.Equal((0.25, 0.1), ((double)rate["estimate"], (double)rate["by"]["vaccinated"]["yes"]["estimate"]));
        Expect.Near(0.1951, (double)rate["lower"], 2e-4);

        // Four contacts who share one fate say no more than one.
        var alike = Enumerable
            .Range(0, 200)
            .Select(home => $"{home},yes,yes,\n" + string.Concat(Enumerable.Repeat($"{home},no,{home < 50},\n", 4)));
        Expect.Near(
            0.1951,
            (double)Lists.Run(Header + string.Concat(alike), "--model reed-frost --runs 0").Json["secondary_attack_rate"]["lower"],
            2e-4
        );
    }

    [Fact]
    public void Chains_SayThatTheyAreBiased_AndTheirFinalSizesAreNot()
    {
        const string text = "household,infected,generation\nA,yes,0\nA,yes,1\nA,,\nA,no,\nB,yes,0\nB,no,";
        Lists.Run(text, "--model reed-frost").Warns("biased", "--final-sizes");
        Assert.Equal(1, (int)Lists.Run(text, "--model reed-frost --final-sizes").Json["observed"]["4:1:2:1"]);
    }

    [Theory]
    [InlineData("--susceptibility age", "'age'")]
    [InlineData("--susceptibility vaccinated --reference vaccinated=nope", "holds 'no' and 'yes'")]
    [InlineData("--reference vaccinated=no", "--susceptibility")]
    [InlineData("--susceptibility vaccinated --model greenwood", "everyone as alike")]
    [InlineData("--susceptibility household", "limit is 30 groups")]
    [InlineData("--model hazard", "'onset'")]
    [InlineData("--follow-up 7", "--model hazard")]
    [InlineData("--model hazard --serial-interval 3", "needs a spread")]
    public void BadSettings_AreRefused(string options, string words) =>
        Lists.Run(Pairs(("no", 40, 60), ("yes", 10, 90)), options).Refuses(words);

    [Fact]
    public void Power_FindsTheHouseholdsOfTheClosedForm()
    {
        using var work = new Workspace();
        var json = work.Run(
            "households simulate --p 0.4 --size 2 --susceptibility vaccinated=0.5 --power 0.8 --runs 400 --seed 1 --json"
        ).Json;
        double protectedRisk = 1 - Math.Sqrt(0.6);
        static double Entropy(double p) => -p * Math.Log(p) - (1 - p) * Math.Log(1 - p);
        double statistic = 2 * Entropy((0.4 + protectedRisk) / 2) - Entropy(0.4) - Entropy(protectedRisk);
        Expect.Relative(7.849 / statistic, (double)json["households"], 0.03);
        Expect.Near(0.8, (double)json["precision"]["susceptibility vaccinated=yes"]["power"], 0.06);
    }

    private static string Pairs(params (string Value, int Cases, int Escaped)[] groups)
    {
        var contacts = groups.SelectMany(group =>
            Enumerable.Range(0, group.Cases + group.Escaped).Select(place => $"{place < group.Cases},{group.Value}")
        );
        return Header + string.Concat(contacts.Select((contact, home) => $"H{home},yes,yes,{groups[0].Value}\nH{home},no,{contact}\n"));
    }
}
