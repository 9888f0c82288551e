using System.Numerics;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Calibration;

/// <summary>The derivatives of every fitted value's two arguments with respect to the search's coordinates. One thread uses it over and over.</summary>
internal sealed class Differentiator
{
    private const double Nudge = 1e-4;
    private const double MostNumbers = 5e7;

    private readonly FitProblem _problem;
    private readonly SensitivitySystem? _system;
    private readonly TangentTape[] _tapes = [];

    public Differentiator(FitProblem problem)
    {
        _problem = problem;
        var model = problem.Model;
        Rows = new double[2 * problem.Data.Length * problem.Unknowns.Length];
        int[] nodes = [.. problem.Smooth.Select(index => problem.Unknowns[index].Source.Node)];
        int width = nodes.Length < Vector<double>.Count ? nodes.Length : (nodes.Length + 3) / 4 * 4;
        if (
            width == 0
            || (double)width * (model.Graph.Count + (model.Compartments.Count + model.Flows.Count) * problem.Predictor.Times.Length)
                > MostNumbers
        )
        {
            return;
        }

        _system = new SensitivitySystem(problem.Values, nodes, width);
        _tapes =
        [
            .. model.Observations.Select(observation => new TangentTape(
                model.Graph,
                observation.Law.Arguments,
                nodes,
                width,
                _system.RowOfSlot
            )),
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
        bool followed = !run.WasStiff && TryFollow(point, run.Values);
        for (int index = 0; index < point.Length; index++)
        {
            if (followed && _problem.Smooth.Contains(index))
                continue;
            double[] up = [.. point];
            double[] down = [.. point];
            var coordinate = _problem.Unknowns[index].Coordinate;
            up[index] = Math.Min(coordinate.Upper, point[index] + Nudge);
            down[index] = Math.Max(coordinate.Lower, point[index] - Nudge);
            double[]? above = argumentsAt(up);
            double[]? below = argumentsAt(down);
            double span = (above is null ? point[index] : up[index]) - (below is null ? point[index] : down[index]);
            for (int row = 0; row < arguments.Length; row++)
                Rows[row * point.Length + index] = span > 0 ? ((above ?? arguments)[row] - (below ?? arguments)[row]) / span : 0;
        }
    }

    private bool TryFollow(ReadOnlySpan<double> point, ModelValues values)
    {
        if (_system is null)
            return false;
        var predictor = _problem.Predictor;
        int[] smooth = _problem.Smooth;
        var model = _problem.Model;
        int width = _system.Width;
        var slopes = new double[smooth.Length];
        for (int column = 0; column < slopes.Length; column++)
            slopes[column] = _problem.Unknowns[smooth[column]].Slope(point[smooth[column]]);
        double longest = values.Compiled.VariesWithTime
            ? Pulses.LongestStep(_problem.Alignment.Period, predictor.Times[^1])
            : double.PositiveInfinity;
        var timeline = predictor.TimelineOf(values);
        double[] marks = _problem.Step is null ? Pulses.Marks(values, timeline, predictor.Times[^1]) : [];
        if (
            SensitivityRun.Of(_system, _system.Start(values, slopes), timeline, predictor.Times, _problem.Step, longest, marks)
            is not { } states
        )
        {
            return false;
        }

        Array.ForEach(_tapes, tape => tape.SetValues(values, slopes));
        for (int each = 0; each < predictor.Readings.Length; each++)
        {
            var (series, time) = predictor.Readings[each];
            double[] now = states[predictor.Outputs[each].Now];
            double[] before = states[predictor.Outputs[each].Before];
            var tape = _tapes[series];
            foreach (int node in predictor.NewNodes[series])
            {
                int slot = model.Compartments.Count + model.Graph[node].A;
                int row = _system.FirstRow + _system.RowOfSlot[slot];
                tape.Registers[node] = Tape.NotNegative(now[slot] - before[slot]);
                VectorMath.Combine(tape[node], 1, now.AsSpan(row, width), -1, before.AsSpan(row, width));
            }
            tape.SetPhase(time);
            tape.Run(time, now, _system.FirstRow);
            int[] nodes = model.Observations[series].Law.Arguments;
            Span<double> first = tape[nodes[0]];
            Span<double> second = tape[nodes[^1]];
            for (int column = 0; column < smooth.Length; column++)
            {
                Rows[2 * each * point.Length + smooth[column]] = first[column];
                Rows[(2 * each + 1) * point.Length + smooth[column]] = second[column];
            }
        }
        return true;
    }
}
