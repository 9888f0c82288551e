namespace Sirkit.Numerics.Ode;

/// <summary>
/// Factors shift × I - J for a sparse J of fixed pattern; Math.NET's factorisations are all dense. There is no pivoting: the diagonal
/// dominates once the step is short enough, and a step that is spoilt by a small pivot fails its error test and is shortened.
/// </summary>
internal sealed class SparseLu
{
    private const long MostEntries = 30_000_000;

    private readonly int[] _order;
    private readonly int[] _places;
    private readonly int[] _diagonals;
    private readonly int[][] _columns;
    private readonly double[][] _values;
    private readonly double[] _work;

    public SparseLu(int size, List<(int Row, int Column, double Value)> entries)
    {
        // Unknowns that few equations use go first, which keeps the fill low.
        var uses = new long[size];
        var patterns = Enumerable.Range(0, size).Select(_ => new HashSet<int>()).ToArray();
        foreach (var (row, column, _) in entries.Where(entry => entry.Column >= 0))
            uses[column] += patterns[row].Add(column) ? 1 : 0;
        _order = [.. Enumerable.Range(0, size).OrderBy(index => uses[index] == 0 ? long.MaxValue : uses[index] * patterns[index].Count)];
        _places = new int[size];
        _diagonals = new int[size];
        _columns = new int[size][];
        _work = new double[size];
        for (int place = 0; place < size; place++)
            _places[_order[place]] = place;

        var marks = new bool[size];
        long total = 0;
        for (int row = 0; row < size; row++)
        {
            foreach (int column in patterns[_order[row]].Append(_order[row]))
                marks[_places[column]] = true;
            List<int> columns = [];
            for (int column = Array.IndexOf(marks, true); column >= 0; column = Array.IndexOf(marks, true, column + 1))
            {
                columns.Add(column);
                marks[column] = false;
                foreach (int fill in column < row ? _columns[column].AsSpan(_diagonals[column] + 1) : [])
                    marks[fill] = true;
            }
            _columns[row] = [.. columns];
            _diagonals[row] = columns.IndexOf(row);
            total += columns.Count;
            if (total > MostEntries)
            {
                throw new ComputationException(
                    "The model is stiff, and too large for the implicit method. Slow its fastest flows, or use `engine: step`."
                );
            }
        }
        _values = [.. _columns.Select(columns => new double[columns.Length])];
    }

    public void Factor(double shift, List<(int Row, int Column, double Value)> entries)
    {
        for (int row = 0; row < _values.Length; row++)
        {
            Array.Clear(_values[row]);
            _values[row][_diagonals[row]] = shift;
        }

        // An infinite slope, as of a square root at zero, is left out; the error test makes up for it.
        foreach (var (row, column, value) in entries)
        {
            if (column >= 0 && double.IsFinite(value))
                _values[_places[row]][Array.BinarySearch(_columns[_places[row]], _places[column])] -= value;
        }
        for (int row = 0; row < _values.Length; row++)
        {
            int[] columns = _columns[row];
            double[] values = _values[row];
            for (int k = 0; k < columns.Length; k++)
                _work[columns[k]] = values[k];
            foreach (int earlier in columns.AsSpan(0, _diagonals[row]))
            {
                int[] pivotColumns = _columns[earlier];
                double[] pivotValues = _values[earlier];
                double factor = _work[earlier] /= pivotValues[_diagonals[earlier]];
                for (int k = _diagonals[earlier] + 1; k < pivotColumns.Length && factor != 0; k++)
                    _work[pivotColumns[k]] -= factor * pivotValues[k];
            }
            for (int k = 0; k < columns.Length; k++)
                values[k] = _work[columns[k]];
        }
    }

    /// <summary>Replaces the right-hand side with the solution.</summary>
    public void Solve(double[] vector)
    {
        for (int row = 0; row < vector.Length; row++)
            _work[row] = vector[_order[row]] - Dot(row, 0, _diagonals[row]);
        for (int row = vector.Length - 1; row >= 0; row--)
        {
            vector[_order[row]] = _work[row] =
                (_work[row] - Dot(row, _diagonals[row] + 1, _columns[row].Length)) / _values[row][_diagonals[row]];
        }
    }

    private double Dot(int row, int from, int to)
    {
        int[] columns = _columns[row];
        double[] values = _values[row];
        double sum = 0;
        for (int k = from; k < to; k++)
            sum += values[k] * _work[columns[k]];
        return sum;
    }
}
