using System.Text.Json.Nodes;
using Sirkit.Households;
using Sirkit.Households.People;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households.People;

/// <summary>Lists of people, and their models.</summary>
internal static class Lists
{
    /// <summary>The model of a file whose column x acts on both susceptibility and infectivity.</summary>
    public static PersonModel Join(string text, HouseholdModel model, PersonOptions options = null, Sampling? sampling = null)
    {
        var study = Studies.Read(text, new() { PersonCovariates = ["x"], KeepsPeople = true });
        var people = (options ?? new()) with { Susceptibility = ["x"], Infectivity = ["x"] };
        return new PersonFitter(study, new() { People = people, Sampling = sampling }, default).Join(model);
    }

    public static void HasItsGradient(PersonModel model, double[] point)
    {
        var likelihood = model.NewLikelihood();
        var gradient = new double[point.Length];
        Assert.True(likelihood.Score(point, gradient, new double[point.Length * point.Length]));
        double LogAt(int moved, double by) => likelihood.Log([.. point.Select((place, own) => own == moved ? place + by : place)]);
        foreach (var (place, slope) in gradient.Index())
            Expect.Near((LogAt(place, 1e-6) - LogAt(place, -1e-6)) / 2e-6, slope, 1e-5 * (1 + Math.Abs(slope)));
    }

    public static string Simulated(string options)
    {
        using var work = new Workspace();
        return work.Run($"households simulate --seed 1 {options}").Output;
    }

    public static Outcome Run(string text, string options)
    {
        using var work = new Workspace();
        return work.Run($"households fit - --json {options}", text);
    }

    public static double Estimate(this JsonNode json, string model, string parameter) =>
        (double)json["models"][model]["parameters"][parameter]["estimate"];
}
