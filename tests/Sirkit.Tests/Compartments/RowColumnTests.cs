using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Compartments;

public class RowColumnTests
{
    private const string Positives = """
        estimate p = 0.5 in [0.01, 0.99]
        compartment X = 1
        X -> @ 0 * X
        observe positive ~ binomial(column("all tests"), p * X)
        """;

    private static readonly TimeSeries Tested = new(
        [1.0, 2, 3, 4, 5],
        new Dictionary<string, double[]> { ["positive"] = [3, 9, 500, 18, 70], ["all tests"] = [10, 40, double.NaN, 50, 200] }
    );

    [Fact]
    public void Fit_PoolsTheRowsThatHaveTheColumn_AndForecastsWithTheLastKnown()
    {
        var fit = CompartmentModel.Parse(Positives).Fit(Tested, 1, new() { FitUntil = 4 });
        Assert.Equal(0.3, fit.Problem.Unknowns[0].FromSearch(fit.Point[0]), 1e-5);
        Assert.Contains(fit.Warnings, warning => warning.Contains("is empty", StringComparison.Ordinal));

        var forecast = fit.Forecast(7);
        Assert.Equal([3, 12, 12, 15, 60, 60, 60], forecast.Column("positive").Select(point => Math.Round(point.Fitted, 2)));
        Assert.Contains("3 times", Assert.Single(forecast.CarriedColumns), StringComparison.Ordinal);
    }

    [Fact]
    public void Gradient_ReadsEachRowsOwnValue()
    {
        var model = CompartmentModel.Parse(
            Positives.Replace("binomial(column(\"all tests\"),", "poisson(column(\"all tests\") *", StringComparison.Ordinal)
        );
        var problem = new FitProblem(model.Values, Tested, new(), default);
        double[] gradient = new double[1];
        Assert.True(new SeriesLikelihood(problem).Score(problem.Given, gradient, new double[1]));
        Assert.Equal((100 / 0.5 - 300) * problem.Unknowns[0].Slope(problem.Given[0]), gradient[0], 1e-6);
    }

    [Fact]
    public void Command_MapsTheColumn_AndAddsItUpWithThePositives()
    {
        using var work = new Workspace();
        work["m.epi"] = Positives.Replace("\"all tests\"", "tests", StringComparison.Ordinal);
        work["d.csv"] = "day,positive,swabs\n" + string.Concat(Enumerable.Range(1, 14).Select(day => $"{day},{day},20.5\n"));
        var json = work.Run("fit ~/m.epi ~/d.csv --column tests=swabs --weekly --seed 1 --json").Json;
        Assert.Equal(105 / (14 * 20.5), (double)json["parameters"]["p"]["estimate"], 1e-5);
    }

    [Theory]
    [InlineData("X -> @ column(a) * X", "only 'observe'")]
    [InlineData("param k = column(a)", "only 'observe'")]
    [InlineData("output k = column(a)", "only 'observe'")]
    [InlineData("observe y ~ poisson(column(2))", "takes the name")]
    [InlineData("observe y ~ poisson(column(y))", "that same value")]
    public void Misuse_IsRefused(string line, string message)
    {
        var error = Assert.Throws<InputException>(() => CompartmentModel.Parse($"compartment X = 1\nX -> @ X\n{line}"));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }
}
