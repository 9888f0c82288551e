using Sirkit.Ensembles;

namespace Sirkit.Households.People;

/// <summary>A costly likelihood in parts, which threads share. The parts are added in order, so the number of threads leaves no trace.</summary>
internal sealed class SplitLikelihood(PersonLikelihood[] parts, Ensemble threads)
{
    public double Log(ReadOnlySpan<double> point)
    {
        double[] copy = [.. point];
        return (threads with { Runs = parts.Length }).Map(part => parts[part].Log(copy)).Sum();
    }

    public bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
    {
        double[] copy = [.. point];
        (bool IsScored, double[] Gradient, double[] Information) ScoreOf(int part)
        {
            var ownGradient = new double[gradient.Length];
            var ownInformation = new double[information.Length];
            return (parts[part].Score(copy, ownGradient, ownInformation), ownGradient, ownInformation);
        }
        var scores = (threads with { Runs = parts.Length }).Map(ScoreOf);
        for (int place = 0; place < gradient.Length; place++)
            gradient[place] = scores.Sum(score => score.Gradient[place]);
        for (int place = 0; place < information.Length; place++)
            information[place] = scores.Sum(score => score.Information[place]);
        return Array.TrueForAll(scores, score => score.IsScored);
    }
}
