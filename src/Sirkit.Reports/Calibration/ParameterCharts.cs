using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Reports.Charts;
using Sirkit.Results;

namespace Sirkit.Reports.Calibration;

/// <summary>Charts of what the data say of the parameters.</summary>
internal static class ParameterCharts
{
    /// <summary>Each unknown's range over the near-best fits, within its bounds, on the scale of the search.</summary>
    public static Chart Room(FitOutlook outlook)
    {
        var unknowns = outlook.Problem.Unknowns;
        double Share(int index, double place) =>
            100 * (place - unknowns[index].Coordinate.Lower) / (unknowns[index].Coordinate.Upper - unknowns[index].Coordinate.Lower);
        return new Chart(
            new Axis("From the lower bound to the upper (%)") { Least = -1, Most = 101 },
            new Axis("") { Categories = [.. unknowns.Select(unknown => unknown.Name)] },
            [
                .. Enumerable
                    .Range(0, unknowns.Length)
                    .GroupBy(outlook.Fit.NonIdentifiable.Contains)
                    .OrderBy(group => group.Key)
                    .Select(group => new Ranges(
                        group.Key ? "Not determined" : "Determined",
                        [.. group.Select(index => (double)index)],
                        [.. group.Select(index => Share(index, outlook.Spread(index).Lower) - 0.3)],
                        [.. group.Select(index => Share(index, outlook.Spread(index).Upper) + 0.3)],
                        group.Key ? 1 : 0
                    )),
            ]
        );
    }

    public static Chart Profile(ModelFit fit, int index, (double Value, double Deviance)[] curve)
    {
        var problem = fit.Problem;
        double Height(double deviance) => problem.IsLeastSquares ? 100 * (Math.Exp(deviance / problem.Data.Length) - 1) : -deviance / 2;
        double cutOff = Height(problem.CutOff * problem.CutOff);
        return new Chart(
            Across(problem.Unknowns[index], curve[0].Value, curve[^1].Value),
            problem.IsLeastSquares
                ? new Axis("Sum of squares above least (%)") { Least = -0.1 * cutOff, Most = 1.8 * cutOff }
                : new Axis("Log-likelihood below its peak") { Least = 1.8 * cutOff, Most = -0.1 * cutOff },
            [
                new Line(
                    null,
                    [.. curve.Select(point => point.Value)],
                    [.. curve.Select(point => Height(point.Deviance))],
                    fit.NonIdentifiable.Contains(index) ? 1 : 0
                ),
                new Rule($"{Prose.Level(problem.Options.Level)} cut-off", cutOff, IsVertical: false),
            ]
        );
    }

    public static Chart Correlations(FitOutlook outlook)
    {
        string[] names = [.. outlook.Problem.Unknowns.Select((unknown, index) => $"{unknown.Name}  {index + 1}")];
        return new Chart(
            new Axis("The same parameters, by number")
            {
                Categories =
                [
                    .. names.Select((_, index) => names.Length <= 14 || index % (1 + names.Length / 15) == 0 ? $"{index + 1}" : ""),
                ],
            },
            new Axis("") { Categories = names },
            [
                new Tiles("Rise together", outlook.Correlations, Sign: 1, Colour: 0),
                new Tiles("One rises as the other falls", outlook.Correlations, Sign: -1, Colour: 1),
            ]
        );
    }

    public static Chart Starts(ModelFit fit)
    {
        double[] ends =
        [
            .. fit
                .Optima.Where(optimum => double.IsFinite(optimum.Value))
                .Select(optimum => Math.Max(0, fit.ObjectiveOf(optimum) - fit.Objective)),
        ];
        double unit = fit.Problem.IsLeastSquares ? 100 / Math.Max(fit.Objective, 1e-300) : 1;
        return new Chart(
            new Axis("Start, from best to worst") { IsWhole = true },
            new Axis(fit.Problem.IsLeastSquares ? "Sum of squares above least (%)" : "Log-likelihood below the best")
            {
                Scale = Scale.Logarithmic,
                Least = 0.007,
                Most = unit * ends.Max() < 10 ? 12 : null,
            },
            [
                new Points(
                    null,
                    [.. ends.Select((_, rank) => rank + 1.0)],
                    [.. ends.Select(excess => Math.Clamp(unit * excess, 0.01, 1e12))],
                    0
                ),
            ]
        );
    }

    public static Chart Trace(ModelFit fit, int index)
    {
        double[][] chains = fit.Posterior!.Values(index);
        int[] shown = [.. Enumerable.Range(0, chains[0].Length).Where(draw => draw % (1 + chains[0].Length / 300) == 0)];
        double[] steps = [.. shown.Select(draw => (double)draw * fit.Posterior.Steps / chains[0].Length)];
        return new Chart(
            new Axis("Step after the warm-up") { IsWhole = true },
            Across(fit.Problem.Unknowns[index], chains.Min(chain => chain.Min()), chains.Max(chain => chain.Max())),
            [
                .. chains
                    .Take(8)
                    .Select(
                        (chain, colour) =>
                            new Line($"Chain {colour + 1}", steps, [.. shown.Select(draw => chain[draw])], colour) { IsFaint = true }
                    ),
            ]
        );
    }

    public static Chart Density(ModelFit fit, int index)
    {
        const int bars = 40;
        double[] draws = [.. fit.Posterior!.Values(index).SelectMany(chain => chain).Order()];
        double[] shares = new double[bars];
        double least = draws[draws.Length / 500];
        double most = draws[^(1 + draws.Length / 500)];
        double width = most > least ? (most - least) / bars : 1;
        foreach (double draw in draws.Where(draw => draw >= least && draw <= most))
            shares[Math.Min(bars - 1, (int)((draw - least) / width))] += 1.0 / draws.Length;
        return new Chart(
            new Axis(fit.Problem.Unknowns[index].Name),
            new Axis("Share of the draws") { Least = 0 },
            [new Bars(null, [.. shares.Select((_, bar) => least + (bar + 0.5) * width)], shares, 0, 0.9 * width)]
        );
    }

    private static Axis Across(Unknown unknown, double least, double most) =>
        least > 0 && most > 20 * least ? new Axis($"{unknown.Name} (log scale)") { Scale = Scale.Logarithmic } : new Axis(unknown.Name);
}
