using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>One observation at one time.</summary>
/// <param name="Series">Its place among the model's observations.</param>
/// <param name="Time">In the model's time.</param>
internal readonly record struct Reading(int Series, double Time);

/// <summary>Runs a model, and works out the arguments of the law at each of some readings. Threads may share it.</summary>
internal sealed class Predictor
{
    private readonly CheckedModel _model;
    private readonly Tape[] _tapes;
    private readonly RunOptions _options;
    private readonly Timeline? _timeline;
    private readonly CancellationToken _cancellationToken;

    /// <param name="values">The model at its starting values.</param>
    /// <param name="readings">What to predict.</param>
    /// <param name="periodOf">The length of a reading's reporting period.</param>
    /// <param name="options">The engine.</param>
    /// <param name="stopsMove">Whether the values to come may move a stop.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Predictor(
        ModelValues values,
        Reading[] readings,
        Func<Reading, double> periodOf,
        RunOptions options,
        bool stopsMove,
        CancellationToken cancellationToken
    )
    {
        _model = values.Model;
        Readings = readings;
        _options = options;
        _cancellationToken = cancellationToken;
        _tapes = [.. _model.Observations.Select(observation => new Tape(_model.Graph, observation.Law.Arguments))];
        NewNodes = [.. _model.Observations.Select(observation => NewNodesOf(_model, observation))];
        double Before(Reading reading) =>
            NewNodes[reading.Series].Length > 0
                ? Math.Max(0, Rounding.Tidy(Math.Round(reading.Time - periodOf(reading), 10)))
                : reading.Time;
        Times = [.. readings.SelectMany(reading => new[] { Before(reading), reading.Time }).Append(0).Distinct().Order()];
        if (Times.Length == 1)
            Times = [0, options.Step ?? 1];
        Outputs = [.. readings.Select(reading => (Array.BinarySearch(Times, reading.Time), Array.BinarySearch(Times, Before(reading))))];
        _timeline = stopsMove ? null : new Timeline(values, Times[^1]);
        if (_model.Graph.Columns.Count > 0)
            RequireSeriesCover(values);
    }

    public Reading[] Readings { get; }

    public double[] Times { get; }

    /// <summary>For each reading, the places among the times of its own and of its period's start.</summary>
    public (int Now, int Before)[] Outputs { get; }

    /// <summary>For each series, its nodes of new(flow).</summary>
    public int[][] NewNodes { get; }

    public static int[] NewNodesOf(CheckedModel model, Observation observation) =>
        [
            .. model
                .Graph.Needed(observation.Law.Arguments, node => model.Graph.DependenceOf(node).HasFlag(Dependence.Report))
                .Where(node => model.Graph[node].Operation == Operation.New),
        ];

    public Timeline TimelineOf(ModelValues values) => _timeline is null ? new Timeline(values, Times[^1]) : new Timeline(values, _timeline);

    /// <exception cref="ComputationException">The model cannot be run at these values.</exception>
    public Trajectory Run(ModelValues values) => Runner.Run(values, TimelineOf(values), Times, _options, null, _cancellationToken);

    /// <summary>The arguments of each reading in turn, with <see cref="CheckedModel.ArgumentsPerReading"/> places for each.</summary>
    public double[] Arguments(Trajectory run, Alignment alignment)
    {
        int compartments = _model.Compartments.Count;
        int stride = _model.ArgumentsPerReading;
        double[] arguments = new double[stride * Readings.Length];
        double[] registers = [.. run.Values.Nodes];
        double[] state = new double[compartments + _model.Flows.Count];
        for (int each = 0; each < Readings.Length; each++)
        {
            var (series, time) = Readings[each];
            run.StateAt(Outputs[each].Now).CopyTo(state);
            foreach (int node in NewNodes[series])
            {
                int total = compartments + _model.Graph[node].A;
                registers[node] = Tape.NotNegative(state[total] - run.StateAt(Outputs[each].Before)[total]);
            }

            alignment.SetColumns(registers, Readings[each]);
            _tapes[series].SetPhase(registers, time);
            _tapes[series].Run(registers, time, state);
            int[] nodes = _model.Observations[series].Law.Arguments;
            for (int argument = 0; argument < nodes.Length; argument++)
                arguments[stride * each + argument] = registers[nodes[argument]];
        }
        return arguments;
    }

    // A search would take this fault for values that are impossible.
    private void RequireSeriesCover(ModelValues values)
    {
        TimelineOf(values).RequireSeriesCover(new Interval(0, Times[^1]));
        foreach (var (series, time) in Readings)
        {
            foreach (var column in _tapes[series].Columns)
                column.Reach.RequireCover(_model, new Interval(time, time));
        }
    }
}
