using Sirkit.Numerics;

namespace Sirkit.Forecasting.Members;

/// <summary>A ridge regression that takes in rows as their outcomes become known, and slowly forgets old ones.</summary>
internal sealed class OnlineRidge(int terms)
{
    private const double Memory = 0.995;

    private readonly double[] _products = new double[terms * terms];
    private readonly double[] _moments = new double[terms];
    private readonly double[] _factor = new double[terms * terms];
    private readonly double[] _coefficients = new double[terms];

    public void PassWeek()
    {
        foreach (ref double product in _products.AsSpan())
            product *= Memory;
        foreach (ref double moment in _moments.AsSpan())
            moment *= Memory;
    }

    public void Add(ReadOnlySpan<double> row, double outcome, double weight)
    {
        for (int first = 0; first < terms; first++)
        {
            double weighted = weight * row[first];
            _moments[first] += weighted * outcome;
            for (int second = 0; second < terms; second++)
                _products[first * terms + second] += weighted * row[second];
        }
    }

    public void Fit(ReadOnlySpan<double> penalties)
    {
        _products.CopyTo(_factor, 0);
        _moments.CopyTo(_coefficients, 0);
        for (int term = 0; term < terms; term++)
            _factor[term * terms + term] += penalties[term];
        if (!Cholesky.TryFactor(_factor, terms))
            throw new ComputationException("The forecast's regression cannot be solved for these counts.");
        Cholesky.Solve(_factor, _coefficients);
    }

    public double Predict(ReadOnlySpan<double> row)
    {
        double sum = 0;
        for (int term = 0; term < terms; term++)
            sum += _coefficients[term] * row[term];
        return sum;
    }
}
