using Sirkit.Numerics.Optimization;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Numerics;

public class OptimizerTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Maximize_FollowsRosenbrocksValley(bool smooth)
    {
        var best = Optimizer.Maximize(
            x => -100 * Math.Pow(x[1] - x[0] * x[0], 2) - Math.Pow(1 - x[0], 2),
            [-1.2, 1],
            new Box([-5, -5], [5, 5]),
            smooth
        );
        Assert.True(best.Converged);
        Assert.All(best.Point, x => Expect.Near(1, x, 1e-3));
    }

    [Fact]
    public void Maximize_StopsExactlyOnABound()
    {
        var best = Optimizer.Maximize(x => -Math.Pow(x[0] + 1, 2) - Math.Pow(x[1] - x[0] - 0.5, 2), [0.7, 0.1], new Box([0, 0], [1, 1]));
        Assert.Equal(0, best.Point[0]);
        Expect.Near(0.5, best.Point[1], 1e-7);
    }

    [Fact]
    public void Maximize_FindsAPeakBesideAnImpossibleBound() =>
        Expect.Relative(3e-9, Optimizer.Maximize(x => 3 * Math.Log(x[0]) - 1e9 * x[0], [0.5], new Box([0], [1])).Point[0], 1e-4);

    [Fact]
    public void Maximize_WithoutDerivatives_ClimbsAKinkedRidge()
    {
        var best = Optimizer.Maximize(
            x => -10 * Math.Abs(x[0] + x[1] - 3) - Math.Pow(x[0] - 2, 2),
            [0, 0],
            new Box([-9, -9], [9, 9]),
            smooth: false
        );
        Expect.Near(2, best.Point[0], 1e-3);
        Expect.Near(1, best.Point[1], 1e-3);
    }

    [Fact]
    public void Maximize_FromAnImpossibleStart_SaysSo() =>
        Assert.False(Optimizer.Maximize(x => Math.Log(x[0]), [0], new Box([0], [1])).Converged);
}
