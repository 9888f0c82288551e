using Sirkit.Numerics;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Numerics;

// The expected values are from mpmath at 60 digits.
public class SpecialFunctionTests
{
    [Theory]
    [InlineData(-1e-18, -41.446531673892822)]
    [InlineData(-1e-09, -20.723265837446411)]
    [InlineData(-0.3, -1.3502256128148467)]
    [InlineData(-0.7, -0.68634100280838515)]
    [InlineData(-40.0, -4.248354255291589e-18)]
    public void Complement_KeepsItsDigits(double x, double expected) => Expect.Relative(expected, LogMath.Complement(x), 1e-15);

    [Theory]
    [InlineData(3, 10, 0.25, -1.3851658477400924)]
    [InlineData(0, 1000000000000, 1e-13, -0.100000000000005)]
    [InlineData(5000, 10000, 0.5, -4.8309865386327771)]
    [InlineData(250001000, 1000000000, 0.25, -10.446251232878343)]
    [InlineData(12, 1000000000000000, 1e-14, -2.3561933797333339)]
    [InlineData(990, 1000, 0.125, -2006.0544431513945)]
    public void LogBinomial_AtAnySize(long k, long n, double p, double expected) =>
        Expect.Relative(expected, SaddlePoint.LogBinomial(k, n, p, 1 - p), 1e-13);

    [Theory]
    [InlineData(1, 0.001, -6.908755278982137)]
    [InlineData(15, 20.0, -2.9632872805310267)]
    [InlineData(16, 20.0, -2.7401437292168169)]
    [InlineData(1000001000000, 1000000000000.0, -15.234449424502197)]
    public void LogPoisson_AtAnySize(long k, double mean, double expected) =>
        Expect.Relative(expected, SaddlePoint.LogPoisson(k, mean), 1e-13);

    [Fact]
    public void Add_TreatsMinusInfinityAsZero()
    {
        Assert.Equal(-3, LogMath.Add(double.NegativeInfinity, -3));
        Assert.Equal(double.NegativeInfinity, LogMath.Add(double.NegativeInfinity, double.NegativeInfinity));
        Assert.Equal(double.NegativeInfinity, LogMath.Sum([double.NegativeInfinity, double.NegativeInfinity]));
    }

    [Fact]
    public void AddTrial_MatchesTheBinomialAndCountsWhatItDrops()
    {
        var band = new CountBand(1e-12);
        band.SetBinomial(100, 0.3, 0.7);
        for (int trial = 0; trial < 400; trial++)
            band.AddTrial();
        Expect.Relative(Math.Exp(SaddlePoint.LogBinomial(150, 500, 0.3, 0.7)), band.Values[150 - band.First], 1e-9);
        Assert.InRange(1 - band.Values.ToArray().Sum(), band.Lost / 2, band.Lost * 1.01);
    }
}
