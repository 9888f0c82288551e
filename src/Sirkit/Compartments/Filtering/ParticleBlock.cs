using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;
using Sirkit.Compartments.Simulation;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Filtering;

/// <summary>Some of a filter's particles, few enough to stay in the cache: their process, their marks, and what they predict.</summary>
internal sealed class ParticleBlock
{
    private readonly FitProblem _problem;
    private readonly RowTape[] _tapes;
    private readonly LaneRows _marks;
    private readonly DensityMemory _densities = new();
    private readonly double[] _arguments;
    private readonly int _lanes;

    public ParticleBlock(FitProblem problem, ModelValues values, RandomProcess process, int markRows)
    {
        _problem = problem;
        Process = process;
        _lanes = LaneRows.Padded(process.Copies);
        _tapes = [.. problem.Model.Observations.Select(observation => new RowTape(values, observation.Law.Arguments, _lanes))];
        _marks = new LaneRows(markRows, _lanes);
        _arguments = new double[problem.Model.ArgumentsPerReading];
    }

    public RandomProcess Process { get; }

    public int Count => Process.Copies;

    public void SetMarks(List<Mark> marks)
    {
        foreach (var (flow, row) in marks)
            Process.Rows[_problem.Model.Compartments.Count + flow][..Count].CopyTo(_marks[row]);
    }

    /// <summary>Works out the arguments of a reading's law in every particle.</summary>
    public void Predict(Look look)
    {
        var tape = _tapes[look.Reading.Series];
        foreach (var (node, row) in tape.Inputs)
        {
            if (node.Operation == Operation.Time)
                tape.Rows[row].Fill(look.Reading.Time);
            else if (node.Operation == Operation.State)
                Process.Rows[node.A][..Count].CopyTo(tape.Rows[row]);
            else
                FindMoved(node.A, look.Marks, tape.Rows[row]);
            if (node is { Operation: Operation.New } or { Operation: Operation.State, B: (int)SlotKind.People })
                ClearNegatives(tape.Rows.Vectors(row, _lanes));
        }
        _problem.Alignment.SetColumns(tape.Registers, look.Reading);
        tape.Prepare(look.Reading.Time, _lanes);
        tape.Run(_lanes);
    }

    /// <summary>Adds the log density of a value that has just been predicted to each particle's weight, which fill whole vectors.</summary>
    public void Weigh(Datum datum, Span<double> logWeights)
    {
        int series = datum.Reading.Series;
        var law = _problem.Model.Observations[series].Law;
        var tape = _tapes[series];
        var arguments = _arguments.AsSpan(0, law.Arguments.Length);
        ReadArguments(series, 0, arguments);
        if (AreOthersShared(tape, law.Arguments) && law.Definition.OfMeans(datum.Value, arguments) is { } density)
        {
            density.AddTo(MemoryMarshal.Cast<double, Vector<double>>(logWeights[.._lanes]), tape.Rows.Vectors(tape.OutputRows[0], _lanes));
            return;
        }
        _densities.Reset(law.Definition, datum.Value);
        for (int lane = 0; lane < Count; lane++)
        {
            ReadArguments(series, lane, arguments);
            logWeights[lane] += _densities.At(arguments);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadArguments(int series, int lane, Span<double> arguments)
    {
        var tape = _tapes[series];
        for (int argument = 0; argument < arguments.Length; argument++)
            arguments[argument] = tape.Rows[tape.OutputRows[argument], lane];
    }

    /// <inheritdoc cref="RandomProcess.Adopt"/>
    public void Adopt(ReadOnlySpan<int> lanes, ParticleBlock source, ReadOnlySpan<int> sourceLanes)
    {
        Process.Adopt(lanes, source.Process, sourceLanes);
        AdoptMarks(lanes, source, sourceLanes);
    }

    public void AdoptMarks(ReadOnlySpan<int> lanes, ParticleBlock source, ReadOnlySpan<int> sourceLanes)
    {
        for (int row = 0; row < _marks.RowCount; row++)
            _marks.CopyCells(row, lanes, source._marks, sourceLanes);
    }

    private static bool AreOthersShared(RowTape tape, int[] arguments)
    {
        foreach (int node in arguments.AsSpan(1))
        {
            if (!tape.IsShared(node))
                return false;
        }
        return true;
    }

    private static void ClearNegatives(Span<Vector<double>> people)
    {
        for (int k = 0; k < people.Length; k++)
            people[k] = Vector.MaxNative(Vector<double>.Zero, people[k]);
    }

    private void FindMoved(int flow, Mark[] marks, Span<double> moved)
    {
        foreach (var mark in marks)
        {
            if (mark.Flow == flow)
                VectorMath.Combine(moved, 1, Process.Rows[_problem.Model.Compartments.Count + flow], -1, _marks[mark.Row][..Count]);
        }
    }
}
