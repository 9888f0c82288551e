using Sirkit.Compartments.Calibration;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Filtering.Forward;

namespace Sirkit.Compartments.Filtering;

/// <summary>The forward algorithm on the states of a model's Markov chain, in continuous time. Threads may share it.</summary>
internal sealed class ExactFilter(FitProblem problem)
{
    private readonly Itinerary _itinerary = new(new ObservedFlows(RequireLikelihood(problem).Model), problem, []);

    /// <summary>The log-likelihood with every constant; minus infinity where the data are impossible.</summary>
    /// <exception cref="InputException">The states cannot be listed, or are too many.</exception>
    /// <exception cref="ComputationException">The model cannot be run at these values.</exception>
    public double Log(ModelValues values, CancellationToken cancellationToken)
    {
        var chain = new ObservedChain(problem, _itinerary.Flows, values, cancellationToken);
        return new ForwardPass(chain, _itinerary, []).Follow(visit => visit.LogLikelihood).Sum();
    }

    /// <exception cref="ComputationException">No state can give some row.</exception>
    /// <exception cref="InputException">The states cannot be listed, or are too many.</exception>
    public void Check(ModelValues values)
    {
        var chain = new ObservedChain(problem, _itinerary.Flows, values, problem.CancellationToken);
        var pass = new ForwardPass(chain, _itinerary, []);
        if (pass.Follow(visit => visit.IsPossible ? null : visit)[^1] is { } failed)
            throw ImpossibleRow.Fault(chain, _itinerary, failed);
    }

    /// <exception cref="ComputationException">No state can give some row, or the model cannot be run to the last time.</exception>
    /// <exception cref="InputException">The states cannot be listed, or are too many.</exception>
    public SampledCourse Sample(CourseRequest request)
    {
        var chain = new ObservedChain(problem, _itinerary.Flows, request.Fitted, request.CancellationToken);
        return new CourseSampler(chain, new Itinerary(_itinerary.Flows, problem, request.Times), request).Sample();
    }

    private static FitProblem RequireLikelihood(FitProblem problem) =>
        problem.IsLeastSquares
            ? throw new InputException("`engine: exact` needs a law for each observation, as in 'observe y ~ normal(I, sd)'.")
            : problem;
}
