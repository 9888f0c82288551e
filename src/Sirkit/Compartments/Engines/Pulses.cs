using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Finds the brief features of a model's smooth functions of time, which a solver that only samples its rates could step over unseen. A
/// stretch is halved while the bounds on some function reach well beyond its samples there, or while the samples bend sharply.
/// </summary>
internal sealed class Pulses
{
    private const int Cells = 100;
    private const int MostMarks = 100_000;

    private readonly Tape _tape;
    private readonly int[] _functions;
    private readonly double[] _registers;
    private readonly RateBounds _bounds;
    private readonly List<double> _marks = [];

    private Pulses(ModelValues values)
    {
        var graph = values.Model.Graph;
        bool IsOfTimeAlone(int node) => (graph.DependenceOf(node) & (Dependence.Time | Dependence.State)) == Dependence.Time;
        _functions =
        [
            .. values
                .Compiled.Rates.Steps.Where(step => !IsOfTimeAlone(step.Target))
                .SelectMany(step => Enumerable.Range(0, step.Node.Arity), (step, operand) => step.Node[operand])
                .Concat(values.Model.Flows.Where(flow => flow.HasRate).Select(flow => flow.Amount))
                .Where(IsOfTimeAlone)
                .Distinct(),
        ];
        _tape = new Tape(graph, _functions);
        _registers = [.. values.Nodes];
        _bounds = new RateBounds(graph, _registers);
    }

    /// <summary>Whatever a step this long could pass over has a mark. It is infinite unless the model varies with time.</summary>
    public static double LongestStep(ModelValues values, double every, double until) =>
        values.Compiled.VariesWithTime ? Math.Min(every, until / Cells) : double.PositiveInfinity;

    /// <summary>Rising times at which a solver should end a step. With those, steps of a hundredth of the run miss nothing.</summary>
    public static double[] Marks(ModelValues values, Timeline timeline, double until)
    {
        if (!values.Compiled.VariesWithTime)
            return [];
        var pulses = new Pulses(values);
        double from = 0;
        while (from < until)
        {
            double to = timeline.NextStop(from, Math.Min(until, from + until / Cells * 1.000001));
            pulses._tape.SetPhase(pulses._registers, Timeline.Within(from, to));
            pulses.Split(from, to, 1e-9 * until);
            from = to;
        }
        return [.. pulses._marks.Distinct().Order()];
    }

    private void Split(double from, double to, double shortest)
    {
        if (to - from < shortest || _marks.Count > MostMarks || IsPlain(from, to))
            return;
        _marks.AddRange(from, (from + to) / 2, to);
        Split(from, (from + to) / 2, shortest);
        Split((from + to) / 2, to, shortest);
    }

    private bool IsPlain(double from, double to)
    {
        double[] At(double time)
        {
            _tape.Run(_registers, time, []);
            return Array.ConvertAll(_functions, node => _registers[node]);
        }
        double[] first = At(from);
        double[] middle = At((from + to) / 2);
        double[] last = At(to);
        _bounds.Run(_tape.Steps, new(from, to));
        for (int each = 0; each < _functions.Length; each++)
        {
            var seen = Interval.Between(first[each], last[each]).Join(new(middle[each], middle[each]));
            var bounds = _bounds[_functions[each]];
            double width = seen.High - seen.Low;
            double slack = 0.01 * seen.Abs().High + 1e-13;
            double unseen = Math.Max(bounds.High - seen.High, seen.Low - bounds.Low);
            double curvature = Math.Abs(first[each] + last[each] - 2 * middle[each]);
            if (unseen > 2 * width + slack || curvature > 0.5 * width + slack)
                return false;
        }
        return true;
    }
}
