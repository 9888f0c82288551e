using Sirkit.Numerics;

namespace Sirkit.Estimation;

/// <summary>
/// A chain for a costly likelihood that has a cheap approximation. Most proposals are the ends of short chains on that guide, and the
/// acceptance corrects for its error, so the draws are of the true posterior and nearly independent. The value at the present point is never
/// estimated again, which keeps that so under Monte Carlo error. A longer run repeats a shorter one and goes on.
/// </summary>
internal sealed class GuidedChain(LogitPosterior posterior, LogitPosterior guide, long seed, int chain)
{
    // Plain steps reach wherever the guide is far too low.
    private const double PlainShare = 0.1;
    private const int WarmUpSteps = 40;

    private readonly Metropolis _guided = new(guide, new RandomStream(seed, chain));
    private RandomStream _random = new(seed, -2 - chain);
    private double[] _point = [];
    private double _value;

    public double[][] Run(PosteriorPeak peak, long steps, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        _guided.WarmUp(peak, 1000L * (1 + guide.Size), null, cancellationToken);
        _point = _guided.Point;
        _value = posterior.Log(_point);
        List<double[]> kept = [];
        for (long step = 1 - WarmUpSteps; step <= steps; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Step();
            if (step > 0 && step % Metropolis.ThinningFor(steps) == 0)
                kept.Add(posterior.FromLogits(_point));
            progress?.Report((double)(step + WarmUpSteps) / (steps + WarmUpSteps));
        }
        return [.. kept];
    }

    private void Step()
    {
        _guided.MoveTo(_point);
        bool isPlain = _random.NextUniform() < PlainShare;
        double[] proposed = isPlain ? _guided.Propose() : EndOfShortChain();
        if (proposed == _point)
            return;
        double correction = isPlain ? 0 : guide.Log(_point) - guide.Log(proposed);
        double reached = posterior.Log(proposed);
        if (Math.Log(_random.NextUniform()) < reached - _value + correction)
        {
            _point = proposed;
            _value = reached;
        }
    }

    private double[] EndOfShortChain()
    {
        for (int step = 0; step < 10 + 12 * guide.Size; step++)
            _guided.Step();
        return _guided.Point;
    }
}
