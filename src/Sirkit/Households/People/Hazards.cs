namespace Sirkit.Households.People;

/// <summary>The hazards in one household, or the slopes of its log-likelihood in them. Member i's hazard to j is the product of their two numbers.</summary>
internal sealed class Hazards(int mostMembers)
{
    public double[] Susceptibility { get; } = new double[mostMembers];

    public double[] Infectivity { get; } = new double[mostMembers];

    /// <summary>From outside the home: in a day for onsets, and over the whole study for final sizes.</summary>
    public double Outside { get; set; }

    /// <summary>For slopes: those in the logs of the serial interval's mean and deviation.</summary>
    public double[] Serial { get; } = new double[2];

    public void Clear(int members)
    {
        Array.Clear(Susceptibility, 0, members);
        Array.Clear(Infectivity, 0, members);
        Array.Clear(Serial);
        Outside = 0;
    }
}

/// <summary>A household as a likelihood sees it: the patterns of its members, or of its kinds of member.</summary>
internal abstract class CodedHousehold
{
    public required int[] Susceptibility { get; init; }

    public required int[] Infectivity { get; init; }

    /// <summary>How many households are just like it.</summary>
    public int Copies { get; set; } = 1;

    public int Members => Susceptibility.Length;
}

/// <summary>Works out households' likelihoods. It keeps buffers, so it serves one thread.</summary>
internal interface IHouseholdKernel
{
    /// <summary>Takes the coordinates that are the model's own, after the effects.</summary>
    /// <returns>The hazard from outside.</returns>
    double Prepare(ReadOnlySpan<double> own, bool wantsSlopes);

    /// <summary>The log-likelihood, whose slopes are added to those given.</summary>
    double Log(CodedHousehold household, Hazards hazards, Hazards? slopes);

    /// <summary>Fills in the slopes in the model's own coordinates.</summary>
    void OwnSlopes(Hazards slopes, Span<double> gradient);
}
