using Sirkit.Tests.Support;

namespace Sirkit.Tests.Households;

public sealed class OutsideRiskTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Groups_ThatDifferOnlyOutside_ShareP()
    {
        var run = _work.Run("households fit - --by season --runs 0 --json", Survey(severeRisk: 0.2));
        Expect.Near(0, (double)run.Json["tests"]["community common p vs by group"]["statistic"], 1e-5);
        Expect.Near(0.2, (double)run.Json["common_p"]["estimate"], 1e-5);
        run.Warns("risk from outside differs by season");
    }

    [Fact]
    public void Covariate_ActsOnTheOutsideHazardToo_AndAgreesWithGroups()
    {
        var byGroup = _work.Run("households fit - --by season --runs 0 --json", Survey(severeRisk: 0.25)).Json;
        var regressed = _work.Run("households fit - --covariate season --runs 0 --json", Survey(severeRisk: 0.25)).Json;
        var parameters = regressed["models"]["community"]["parameters"];
        Expect.Near(Math.Log(Math.Log(0.6) / Math.Log(0.9)), (double)parameters["outside season=severe"]["estimate"], 1e-4);
        Expect.Near(Math.Log(0.25 / 0.75 / (0.2 / 0.8)), (double)parameters["season=severe"]["estimate"], 1e-4);

        var test = byGroup["tests"]["community common p vs by group"];
        Assert.Equal(1, (int)test["df"]);
        Expect.Relative((double)test["statistic"], (double)regressed["tests"]["community without vs with season"]["statistic"], 1e-5);
    }

    // The expected counts among 1,000 households of two: b² escape, and 2b(1 - b)q have one case.
    private static string Survey(double severeRisk)
    {
        static string Rows(string season, double b, double p)
        {
            double none = Math.Round(1000 * b * b);
            double one = Math.Round(2000 * b * (1 - b) * (1 - p));
            return $"\n{season},2,0,0,{none}\n{season},2,0,1,{one}\n{season},2,0,2,{1000 - none - one}";
        }
        return "season,size,primaries,cases,households" + Rows("mild", 0.9, 0.2) + Rows("severe", 0.6, severeRisk);
    }
}
