using System.Numerics;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>The derivatives of every fitted value's arguments with respect to the search's coordinates. One thread uses it over and over.</summary>
internal sealed class Differentiator
{
    private const double Nudge = 1e-4;
    private const double MostNumbers = 5e7;

    private readonly FitProblem _problem;
    private readonly int _stride;
    private readonly SensitivitySystem? _system;
    private readonly TangentTape[] _tapes = [];

    // The sensitivity system's gathered state at each of the predictor's times, and room for one of them.
    private readonly double[] _states = [];
    private readonly double[] _state = [];

    public Differentiator(FitProblem problem)
    {
        _problem = problem;
        var model = problem.Model;
        _stride = model.ArgumentsPerReading;
        Rows = new double[_stride * problem.Data.Length * problem.Unknowns.Length];
        int[] nodes = [.. problem.Smooth.Select(index => problem.Unknowns[index].Source.Node)];
        int width = nodes.Length < Vector<double>.Count ? nodes.Length : (nodes.Length + 3) / 4 * 4;
        int times = problem.Predictor.Times.Length;
        double rowsKept = model.Graph.Count + (double)(model.Compartments.Count + model.Flows.Count) * times;
        if (width == 0 || width * rowsKept > MostNumbers)
            return;

        _system = new SensitivitySystem(problem.Values, nodes, width);
        _state = new double[_system.GatheredSize];
        _states = new double[checked(times * _state.Length)];
        int[] rowOfSlot = _system.RowOfSlot;
        _tapes =
        [
            .. model.Observations.Select(observation => new TangentTape(model.Graph, observation.Law.Arguments, nodes, width, rowOfSlot)),
        ];
    }

    /// <summary>A row for each argument, with a place for each unknown.</summary>
    public double[] Rows { get; }

    /// <param name="point">Where.</param>
    /// <param name="run">The model's run there.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="argumentsAt">Gives those elsewhere, or null where there are none.</param>
    public void Differentiate(ReadOnlySpan<double> point, Trajectory run, double[] arguments, Func<double[], double[]?> argumentsAt)
    {
        bool followed = !run.WasStiff && TryBySensitivities(point, run.Values);
        for (int index = 0; index < point.Length; index++)
        {
            if (!followed || !_problem.Smooth.Contains(index))
                ByDifferences(point, index, arguments, argumentsAt);
        }
    }

    // Central, or one-sided where the model cannot be run on the other side.
    private void ByDifferences(ReadOnlySpan<double> point, int index, double[] arguments, Func<double[], double[]?> argumentsAt)
    {
        (double Place, double[] Arguments) Side(double[] moved, double place)
        {
            double own = moved[index];
            moved[index] = place;
            return argumentsAt(moved) is { } there ? (place, there) : (own, arguments);
        }
        var coordinate = _problem.Unknowns[index].Coordinate;
        var above = Side([.. point], Math.Min(coordinate.Upper, point[index] + Nudge));
        var below = Side([.. point], Math.Max(coordinate.Lower, point[index] - Nudge));
        double span = above.Place - below.Place;
        for (int row = 0; row < arguments.Length; row++)
            Rows[row * point.Length + index] = span > 0 ? (above.Arguments[row] - below.Arguments[row]) / span : 0;
    }

    private bool TryBySensitivities(ReadOnlySpan<double> point, ModelValues values)
    {
        if (_system is null)
            return false;
        int[] smooth = _problem.Smooth;
        var slopes = new double[smooth.Length];
        for (int column = 0; column < slopes.Length; column++)
            slopes[column] = _problem.Unknowns[smooth[column]].Slope(point[smooth[column]]);
        if (!TryRecord(_system, values, slopes))
            return false;

        foreach (var tape in _tapes)
            tape.SetValues(values, slopes);
        for (int reading = 0; reading < _problem.Predictor.Readings.Length; reading++)
            DifferentiateReading(_system, reading);
        return true;
    }

    private bool TryRecord(SensitivitySystem system, ModelValues values, double[] slopes)
    {
        double[] times = _problem.Predictor.Times;
        var setup = new ProcessSetup(values, times[^1])
        {
            Timeline = _problem.Predictor.TimelineOf(values),
            Step = _problem.Step,
            Every = _problem.Alignment.Period,
            CancellationToken = _problem.CancellationToken,
        };
        try
        {
            Sensitivities.Start(system, system.Start(values, slopes), setup, times.Length).Record(times, _states);
            return true;
        }
        catch (ComputationException)
        {
            return false;
        }
    }

    private void DifferentiateReading(SensitivitySystem system, int reading)
    {
        var predictor = _problem.Predictor;
        var model = _problem.Model;
        var (series, time) = predictor.Readings[reading];
        var now = StateAt(predictor.Outputs[reading].Now);
        var before = StateAt(predictor.Outputs[reading].Before);
        var tape = _tapes[series];
        foreach (int node in predictor.NewNodes[series])
        {
            int slot = model.Compartments.Count + model.Graph[node].A;
            int row = system.FirstRow + system.RowOfSlot[slot];
            tape.Registers[node] = Tape.NotNegative(now[slot] - before[slot]);
            VectorMath.Combine(tape[node], 1, now.Slice(row, system.Width), -1, before.Slice(row, system.Width));
        }
        now.CopyTo(_state);
        _problem.Alignment.SetColumns(tape.Registers, predictor.Readings[reading]);
        tape.SetPhase(time);
        tape.Run(time, _state, system.FirstRow);

        int[] nodes = model.Observations[series].Law.Arguments;
        for (int argument = 0; argument < nodes.Length; argument++)
            KeepRow(_stride * reading + argument, tape[nodes[argument]]);
    }

    private ReadOnlySpan<double> StateAt(int output) => _states.AsSpan(output * _state.Length, _state.Length);

    private void KeepRow(int argument, ReadOnlySpan<double> derivatives)
    {
        int[] smooth = _problem.Smooth;
        int first = argument * _problem.Unknowns.Length;
        for (int column = 0; column < smooth.Length; column++)
            Rows[first + smooth[column]] = derivatives[column];
    }
}
