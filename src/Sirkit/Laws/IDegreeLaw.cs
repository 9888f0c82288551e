namespace Sirkit.Laws;

/// <summary>The law of the number of contacts that a person has.</summary>
internal interface IDegreeLaw : ILaw
{
    IReadOnlyList<string> Arguments { get; }

    /// <summary>What its arguments must be, as a clause to follow its usage.</summary>
    string Condition => "whose numbers cannot be negative, nor a size or cutoff 0";

    /// <summary>In proportion to the chances of the degrees 0, 1, 2, ...; null if the arguments are not proper.</summary>
    /// <exception cref="InputException">The degrees reach too far.</exception>
    double[]? Weights(double[] arguments);
}
