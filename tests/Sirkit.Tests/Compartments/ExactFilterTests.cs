using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirkit.Compartments;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Filtering;
using Sirkit.Numerics;

namespace Sirkit.Tests.Compartments;

public class ExactFilterTests
{
    private const double Empty = double.NaN;

    private const string Small = """
        estimate beta = 0.6 in [0.05, 3], gamma = 0.2 in [0.02, 1]
        compartment S = 28, I = 2, R = 0
        infected I
        S -> I @ beta * S * I / 30
        I -> R @ gamma * I
        observe ill ~ poisson(0.7 * I + 0.1)
        """;

    private const string Eyam = """
        estimate beta = 0.01960241485 in [0.005, 0.1], gamma = 3.203852281 in [0.5, 10]
        compartment S = 254, I = 7, R = 0
        infected I
        S -> I @ beta * S * I
        I -> R @ gamma * I
        observe susceptible ~ binomial(S, 1)
        observe infected ~ binomial(I, 1)
        """;

    private static readonly double[] Left = [50, 41, 40, 22];

    private static FitProblem SmallOutbreak =>
        Problem(Small, [2, 4, 6, 8, 10, 12, 14, 16, 18, 20], ("ill", [3, 5, 9, 7, 8, 4, 3, 1, 2, 0]));

    private static FitProblem Plague =>
        Problem(
            Eyam,
            [0.5, 1, 1.5, 2, 2.5, 3, 4],
            ("susceptible", [235, 201, 153, 121, 110, 97, 83]),
            ("infected", [14, 22, 29, 20, 8, 8, 0])
        );

    [Fact]
    public void Log_MatchesTheReferences()
    {
        Assert.Equal(-19.49141377, Log(SmallOutbreak), 1e-8);
        Assert.Equal(-40.51799236, Log(Plague), 1e-8);
    }

    [Theory]
    [InlineData("0.2", "0.2 * t")]
    [InlineData("1e-6", "1e-6 * t")]
    [InlineData("12", "12 * t")]
    [InlineData("schedule(0.1, 1.5: 0.4)", "0.1 * t + 0.3 * max(0, t - 1.5)")]
    [InlineData("0.2 * (1 + sin(2 * t))", "0.2 * t + 0.1 * (1 - cos(2 * t))")]
    [InlineData("0.1 + max(0, t - 2.3217)", "0.1 * t + max(0, t - 2.3217) ^ 2 / 2")]
    public void Log_OfDeathsCountedExactly_IsBinomial(string rate, string hazard)
    {
        double Hazard(int time) =>
            CompartmentModel
                .Parse($"param h = {hazard.Replace("t", $"{time}", StringComparison.Ordinal)}\ncompartment X = h\nX -> @ X")
                .Values.Initial()[0];
        double expected = 0;
        for (int row = 1; row < Left.Length; row++)
        {
            double risk = Hazard(row) - Hazard(row - 1);
            int died = (int)(Left[row - 1] - Left[row]);
            expected += SpecialFunctions.BinomialLn((int)Left[row - 1], died) + died * Math.Log(-LogMath.ExpM1(-risk)) - Left[row] * risk;
        }
        string model = $"estimate k = 1 in [0, 2]\ncompartment X = 50\ndeath: X -> @ k * ({rate}) * X\nobserve y ~ ";
        Assert.Equal(expected, Log(Problem(model + "binomial(X, 1)", [0, 1, 2, 3], ("y", Left))), 2e-9);
        Assert.Equal(expected, Log(Problem(model + "binomial(new(death), 1)", [1, 2, 3], ("y", [9, 1, 18]))), 2e-9);
        Assert.Equal(expected, Log(Problem(model + "binomial(50 - total(death), 1)", [0, 1, 2, 3], ("y", Left))), 2e-9);
    }

    [Fact]
    public void Log_OfCountsWithNoEnd_RaisesTheCeilingsAsFarAsTheDataNeed()
    {
        const string model = """
            estimate rate = 20 in [1, 50]
            compartment X = 0
            visit: -> X @ rate
            observe y ~ binomial(new(visit), column(share))
            """;
        var problem = Problem(model, [1, 2], ("y", [4, 70]), ("share", [0.25, 0.5]));
        Assert.Equal(Poisson.PMFLn(5, 4) + Poisson.PMFLn(10, 70), Log(problem), 1e-9);
    }

    [Theory]
    [InlineData("beta * S * I", "beta * (1 + 0.5 * cos(t / 2)) * S * I")]
    [InlineData("I -> R @ gamma * I\nobserve ill ~ poisson(0.7 * I", "back: I -> S @ gamma * I\nobserve ill ~ poisson(new(back)")]
    public void Log_IsSmooth(string written, string replacement)
    {
        var problem = Problem(Small.Replace(written, replacement, StringComparison.Ordinal), [2, 4, 6], ("ill", [3, 5, 9]));
        var filter = new ExactFilter(problem);
        double At(int step) => filter.Log(problem.Values.With([(problem.Unknowns[0].Source.Node, 0.6 + 0.001 * step)]), default);
        double[] differences = [.. Enumerable.Range(0, 24).AsParallel().AsOrdered().Select(At)];
        for (int order = 0; order < 5; order++)
            differences = [.. differences.Zip(differences.Skip(1), (first, second) => second - first)];
        Assert.All(differences, difference => Assert.Equal(0, difference, 1e-9));
    }

    [Fact]
    public void Log_OfALargePopulation_NeedsOnlyTheBox()
    {
        const string model = "estimate k = 1e-5 in [0, 1]\ncompartment X = 1e6\nX -> @ k * X\nobserve y ~ binomial(X, 1)";
        var problem = Problem(model, [1], ("y", [1e6 - 12]));
        Assert.Equal(Binomial.PMFLn(-LogMath.ExpM1(-1e-5), 1_000_000, 12), Log(problem), 1e-8);
        var course = new ExactFilter(problem).Sample(new(problem.Values, problem.Values, [1], 4000, 1));
        Assert.Equal(1e6 - 10, Mean(course.Predicted[0], sample => course.Predicted[0].State(sample)[0]), 0.25);
    }

    [Theory]
    [InlineData("binomial(X, 1)", 6, "exact count")]
    [InlineData("poisson(Y)", 1, "expects no")]
    [InlineData("binomial(X, 0.5)", 6, "no fewer trials")]
    public void ImpossibleRow_IsNamed(string law, double value, string cause)
    {
        var problem = Problem(
            $"estimate k = 1 in [0, 2]\ncompartment X = 5, Y = 0\nX -> @ k * X\nY -> @ Y\nobserve y ~ {law}",
            [1, 2, 3],
            ("y", [0, value, value])
        );
        Assert.Equal(double.NegativeInfinity, Log(problem));
        string message = Assert.Throws<ComputationException>(() => new ExactFilter(problem).Check(problem.Values)).Message;
        Assert.Contains("t = 2", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("X -> after fixed(2)")]
    [InlineData("variable W = 0 changes @ X\nX -> @ W * X")]
    public void WhatCannotBeHeld_PointsToGillespie(string lines)
    {
        var problem = Problem($"estimate k = 1 in [0, 2]\ncompartment X = 5\n{lines}\nobserve y ~ poisson(k * X)", [1, 2], ("y", [3, 1]));
        Assert.Contains("`engine: gillespie`", Assert.Throws<InputException>(() => Log(problem)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("I -> R @ 0.4 * I", "poisson(I + 0.2)")]
    [InlineData("I -> S @ 0.6 * I", "negbin(I + 0.2, 3)")]
    [InlineData("I -> R after gamma(mean = 3.5, shape = 3)", "poisson(I + 0.2)")]
    [InlineData("I -> R after gamma(mean = 3.5, shape = 2)\nat 2: I -> R moves I / 2", "binomial(I, 1)")]
    [InlineData("I -> R @ 0.4 * I\nat 1.5: R -> S moves R\nat 3: S -> I moves min(S, 1)", "binomial(I, 1)")]
    [InlineData("I -> R @ 0.4 * I\nwhen I > 3: I -> S moves 1.5", "binomial(I, 1)")]
    [InlineData("switch alert on I > 2 off I < 2\nI -> R @ if(alert, 0.9, 0.2) * I\nwhen t > 2: S -> R moves S / 2", "poisson(I + 0.2)")]
    [InlineData("I -> R @ 0.4 * (1 + cos(t)) * I", "normal(I, 1)")]
    [InlineData("I -> R @ 0.4 * I\n-> S @ 0.3\nR -> @ R", "binomial(I, 1)")]
    public void Course_AgreesWithWeighedSimulations(string lines, string law)
    {
        string model = $"""
            estimate beta = 0.15 in [0, 1]
            compartment S = 6, I = 2, R = 0
            infected I
            infection: S -> I @ beta * S * I
            {lines}
            observe ill ~ {law}
            observe cases ~ poisson(0.5 * new(infection) + 0.3)
            """;
        AssertAgrees(Problem(model, [1, 2, 3, 4], ("ill", [3, Empty, 2, 2]), ("cases", [Empty, 2, Empty, 1])));
    }

    [Theory]
    [InlineData("new(infection)")]
    [InlineData("new(infection) + 2 * new(infection[old])")]
    public void Groups_AgreeWithWeighedSimulations(string counted)
    {
        string model = $"""
            index age = young, old
            estimate beta = 0.15 in [0, 1]
            compartment S[age] = 4, I[age] = 1
            infected I
            infection: S[a] -> I[a] @ beta * S[a] * sum(b in age, I[b])
            I[a] -> @ 0.4 * I[a]
            observe cases ~ poisson({counted} + 0.3)
            observe ill ~ binomial(I[old], 1)
            """;
        AssertAgrees(Problem(model, [1, 2, 3, 4], ("cases", [1, 3, Empty, 1]), ("ill", [Empty, 2, Empty, Empty])));
    }

    [Fact]
    public void Scenario_SharesThePast_AndChangesTheFuture()
    {
        var problem = SmallOutbreak;
        var stopped = problem.Values.With([(problem.Unknowns[1].Source.Node, 0)]);
        double[] times = [.. problem.Alignment.Times, 30];
        var filter = new ExactFilter(problem);
        var baseline = filter.Sample(new(problem.Values, problem.Values, times, 50, 3));
        var scenario = filter.Sample(new(problem.Values, stopped, times, 50, 3));
        for (int sample = 0; sample < 50; sample++)
        {
            Assert.Equal(baseline.Smoothed[3].State(sample), scenario.Smoothed[3].State(sample));
            var last = scenario.Filtered[^2].State(sample);
            Assert.Equal(last[2], scenario.Filtered[^1].State(sample)[2]);
            Assert.Equal(last[0] - scenario.Filtered[^1].State(sample)[0], scenario.CasesToCome[sample]);
        }
    }

    private static FitProblem Problem(string model, double[] times, params (string Name, double[] Values)[] columns) =>
        new(CompartmentModel.Parse(model).Values, new TimeSeries(times, columns.ToDictionary()), new(), default);

    private static double Log(FitProblem problem) => new ExactFilter(problem).Log(problem.Values, default);

    private static double Mean(Samples samples, Func<int, double> value) => Enumerable.Range(0, samples.Count).Average(value);

    // Unconditioned runs, each weighed by the rows so far, give every law with no filter at all.
    private static void AssertAgrees(FitProblem problem)
    {
        const int count = 4000;
        double[] times = [0, 1, 2, 2.5, 3, 4, 5, 6];
        var runs = new WeighedRuns(problem, times);
        var course = new ExactFilter(problem).Sample(new(problem.Values, problem.Values, times, count, 5));
        double log = Log(problem);
        Assert.Equal(log, course.Rows.Sum(row => row.LogLikelihood), 1e-8);
        double[] weights = runs.Weights(until: 4);
        Assert.Equal(Math.Log(weights.Average()), log, 4.5 / Math.Sqrt(WeighedRuns.EffectiveSize(weights)));

        foreach (var (index, time) in times.Index())
        {
            Compare(course.Predicted[index], runs.Weights(time - 0.01));
            Compare(course.Filtered[index], runs.Weights(time));
            Compare(course.Smoothed[index], weights);

            void Compare(Samples samples, double[] given)
            {
                for (int slot = 0; slot < problem.Model.Compartments.Count; slot++)
                    AssertMean(runs.Slot(time, slot), given, Mean(samples, each => samples.State(each)[slot]));
                foreach (var reading in Enumerable.Range(0, 2).Select(series => new Reading(series, time)).Where(problem.Alignment.Exists))
                {
                    double[] firsts = [.. runs.Arguments(reading).Select(arguments => arguments[0])];
                    AssertMean(firsts, given, Mean(samples, each => samples.Arguments(each, reading.Series)[0]));
                }
            }
        }

        static void AssertMean(double[] values, double[] weights, double mean)
        {
            double total = weights.Sum();
            double expected = values.Zip(weights, (value, weight) => value * weight).Sum() / total;
            double variance = values.Zip(weights, (value, weight) => Math.Pow(value - expected, 2) * weight).Sum() / total;
            Assert.Equal(expected, mean, 2e-3 + 4.5 * Math.Sqrt(variance * (1 / WeighedRuns.EffectiveSize(weights) + 1.0 / count)));
        }
    }

    private sealed class WeighedRuns
    {
        private const int Count = 40_000;

        private readonly FitProblem _problem;
        private readonly Dictionary<double, double[][]> _states = [];
        private readonly Dictionary<Reading, double[][]> _arguments = [];
        private readonly Dictionary<Datum, double[]> _densities = [];

        public WeighedRuns(FitProblem problem, double[] times)
        {
            _problem = problem;
            var process = ModelEngine.Of(Engine.Gillespie).Start(new ProcessSetup(problem.Values, times[^1]) { Seed = 11 }, Count);
            for (double time = 0; time <= times[^1]; time += 0.5)
            {
                process.AdvanceTo(time);
                _states[time] = [.. Enumerable.Range(0, Count).Select(_ => new double[process.Width])];
                for (int run = 0; run < Count; run++)
                    process.Read(run, _states[time][run]);
            }
            foreach (var datum in problem.Data)
            {
                var law = problem.Model.Observations[datum.Reading.Series].Law.Definition;
                double[] logs = [.. Arguments(datum.Reading).Select(arguments => law.LogDensity(datum.Value, arguments))];
                _densities[datum] = [.. logs.Select(log => double.IsNaN(log) ? 0 : Math.Exp(log))];
            }
        }

        public static double EffectiveSize(double[] weights) => Math.Pow(weights.Sum(), 2) / weights.Sum(weight => weight * weight);

        public double[] Slot(double time, int slot) => [.. _states[time].Select(state => state[slot])];

        public double[] Weights(double until)
        {
            double[] weights = [.. Enumerable.Repeat(1.0, Count)];
            foreach (var datum in _problem.Data.Where(datum => datum.Reading.Time <= until))
                weights = [.. weights.Zip(_densities[datum], (weight, density) => weight * density)];
            return weights;
        }

        public double[][] Arguments(Reading reading)
        {
            if (_arguments.TryGetValue(reading, out var known))
                return known;
            var model = _problem.Model;
            var observation = model.Observations[reading.Series];
            var tape = new Tape(model.Graph, observation.Law.Arguments);
            int[] counted = Predictor.NewNodesOf(model, observation);
            double[] registers = [.. _problem.Values.Nodes];
            double[] Of(double[] state, int run)
            {
                foreach (int node in counted)
                {
                    int slot = model.Compartments.Count + model.Graph[node].A;
                    registers[node] = state[slot] - _states[reading.Time - _problem.Alignment.PeriodOf(reading)][run][slot];
                }
                tape.Run(registers, reading.Time, state);
                return [.. observation.Law.Arguments.Select(node => registers[node])];
            }
            return _arguments[reading] = [.. _states[reading.Time].Select(Of)];
        }
    }
}
