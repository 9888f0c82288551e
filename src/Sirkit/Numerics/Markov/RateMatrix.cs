namespace Sirkit.Numerics.Markov;

/// <summary>A Markov chain's moves, by the state that they leave: those of state i are from Starts[i] up to Starts[i + 1].</summary>
internal sealed record RateMatrix(int[] Starts, int[] Targets, double[] Rates)
{
    public int States => Starts.Length - 1;

    /// <summary>From rows of rates or chances, which may stop before their closing zeros.</summary>
    public static RateMatrix FromRows(double[][] rows)
    {
        List<int> starts = [0];
        List<int> targets = [];
        List<double> rates = [];
        foreach (double[] row in rows)
        {
            for (int target = 0; target < row.Length; target++)
            {
                if (row[target] == 0)
                    continue;
                targets.Add(target);
                rates.Add(row[target]);
            }
            starts.Add(targets.Count);
        }
        return new RateMatrix([.. starts], [.. targets], [.. rates]);
    }

    /// <summary>The total rate of each state's moves.</summary>
    public double[] Totals()
    {
        var totals = new double[States];
        for (int state = 0; state < totals.Length; state++)
        {
            for (int move = Starts[state]; move < Starts[state + 1]; move++)
                totals[state] += Rates[move];
        }
        return totals;
    }
}
