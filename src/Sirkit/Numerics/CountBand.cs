namespace Sirkit.Numerics;

/// <summary>The probabilities of a binomial or Poisson count, without the tails where they fall below a floor. Its buffers are reused.</summary>
internal sealed class CountBand(double floor)
{
    private double[] _values = new double[64];
    private double[] _spare = new double[64];
    private int _start;
    private double _success;
    private double _failure;

    /// <summary>The count whose probability comes first.</summary>
    public int First { get; private set; }

    public int Length { get; private set; }

    /// <summary>A bound on the probability in the tails.</summary>
    public double Lost { get; private set; }

    public ReadOnlySpan<double> Values => _values.AsSpan(_start, Length);

    public void SetBinomial(int trials, double success, double failure)
    {
        _success = success;
        _failure = failure;
        int mode = (int)Math.Min(trials, (trials + 1.0) * success);
        double odds = success / failure;
        Fill(mode, Math.Exp(SaddlePoint.LogBinomial(mode, trials, success, failure)), trials * success * failure, k =>
            k >= trials ? 0 : odds * (trials - k) / (k + 1)
        );
    }

    public void SetPoisson(double mean) => Fill((int)mean, Math.Exp(SaddlePoint.LogPoisson((int)mean, mean)), mean, k => mean / (k + 1));

    /// <summary>Gives a binomial one more trial, by Pascal's rule, which unlike the ratios can be done in vectors.</summary>
    public void AddTrial()
    {
        if (_spare.Length <= Length)
            _spare = new double[2 * Length];
        _spare[0] = _failure * Values[0];
        _spare[Length] = _success * Values[^1];
        VectorMath.Combine(_spare.AsSpan(1), _success, Values, _failure, Values[1..]);
        (_values, _spare) = (_spare, _values);
        _start = 0;
        Length++;
        while (_values[_start] < floor)
        {
            Lost += _values[_start];
            _start++;
            First++;
            Length--;
        }
        for (; _values[_start + Length - 1] < floor; Length--)
            Lost += _values[_start + Length - 1];
    }

    // Outwards from the mode by ratio(k) = P(k + 1)/P(k). The ratios only get steeper, so a geometric series bounds each tail.
    private void Fill(int mode, double peak, double variance, Func<int, double> ratio)
    {
        int reach = (int)(Math.Sqrt(-2 * Math.Log(floor) * variance) - Math.Log(floor)) + 2;
        if (_values.Length <= 2 * reach)
            _values = new double[3 * reach];
        _values[reach] = peak;
        Lost = 0;
        int below = 0;
        int above = 0;
        for (; below < mode; below++)
        {
            double step = 1 / ratio(mode - below - 1);
            if (!Keep(reach - below - 1, _values[reach - below] * step, step))
                break;
        }
        for (; ; above++)
        {
            double step = ratio(mode + above);
            if (!Keep(reach + above + 1, _values[reach + above] * step, step))
                break;
        }
        _start = reach - below;
        First = mode - below;
        Length = below + 1 + above;
    }

    private bool Keep(int index, double value, double step)
    {
        if (value >= floor)
            _values[index] = value;
        else
            Lost += value / (1 - step);
        return value >= floor;
    }
}
