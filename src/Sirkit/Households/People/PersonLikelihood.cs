namespace Sirkit.Households.People;

/// <summary>
/// Adds up the households of a study, for one thread. A point holds the log of the hazard between two people with the reference values,
/// then the effects, and then the model's own coordinates.
/// </summary>
internal sealed class PersonLikelihood(
    Effects effects,
    CodedHousehold[] households,
    IHouseholdKernel kernel,
    CancellationToken cancellationToken
)
{
    private readonly double[] _susceptibility = new double[effects.Susceptibility.Count];
    private readonly double[] _infectivity = new double[effects.Infectivity.Count];
    private readonly Hazards _hazards = new(households.Max(household => household.Members));
    private readonly Hazards _slopes = new(households.Max(household => household.Members));

    private int FirstOwn => 1 + effects.All.Count;

    public double Log(ReadOnlySpan<double> point)
    {
        MoveTo(point);
        double sum = 0;
        foreach (var household in households)
        {
            sum += household.Copies * kernel.Log(household, HazardsIn(household), slopes: null);
            if (!double.IsFinite(sum))
                return double.NegativeInfinity;
        }
        return sum;
    }

    /// <summary>The gradient, and for the information the sum of the households' outer products of theirs.</summary>
    public bool Score(ReadOnlySpan<double> point, double[] gradient, double[] information)
    {
        MoveTo(point, wantsSlopes: true);
        int size = point.Length;
        Span<double> own = stackalloc double[size];
        Array.Clear(gradient);
        Array.Clear(information);
        foreach (var household in households)
        {
            if (!ScoreOf(household, own))
                return false;
            for (int first = 0; first < size; first++)
            {
                double weighted = household.Copies * own[first];
                gradient[first] += weighted;
                for (int second = 0; second <= first; second++)
                    information[first * size + second] += weighted * own[second];
            }
        }

        for (int first = 0; first < size; first++)
        {
            for (int second = 0; second < first; second++)
                information[second * size + first] = information[first * size + second];
        }
        return double.IsFinite(information.Sum());
    }

    /// <summary>Sets the point at which <see cref="HazardsIn"/> answers.</summary>
    public void MoveTo(ReadOnlySpan<double> point, bool wantsSlopes = false)
    {
        effects.Susceptibility.Ratios(point[1..], logFactor: 0, _susceptibility);
        effects.Infectivity.Ratios(point[1..], logFactor: point[0], _infectivity);
        _hazards.Outside = kernel.Prepare(point[FirstOwn..], wantsSlopes);
    }

    /// <summary>They hold until the next call.</summary>
    public Hazards HazardsIn(CodedHousehold household)
    {
        cancellationToken.ThrowIfCancellationRequested();
        for (int member = 0; member < household.Members; member++)
        {
            _hazards.Susceptibility[member] = _susceptibility[household.Susceptibility[member]];
            _hazards.Infectivity[member] = _infectivity[household.Infectivity[member]];
        }
        return _hazards;
    }

    private bool ScoreOf(CodedHousehold household, Span<double> gradient)
    {
        _slopes.Clear(household.Members);
        if (!double.IsFinite(kernel.Log(household, HazardsIn(household), _slopes)))
            return false;
        gradient.Clear();
        for (int member = 0; member < household.Members; member++)
        {
            double inLogSusceptibility = _slopes.Susceptibility[member] * _hazards.Susceptibility[member];
            double inLogInfectivity = _slopes.Infectivity[member] * _hazards.Infectivity[member];
            effects.Susceptibility.AddSlope(household.Susceptibility[member], inLogSusceptibility, gradient[1..]);
            effects.Infectivity.AddSlope(household.Infectivity[member], inLogInfectivity, gradient[1..]);
            gradient[0] += inLogInfectivity;
        }
        kernel.OwnSlopes(_slopes, gradient[FirstOwn..]);
        return true;
    }
}
