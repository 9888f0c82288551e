using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>The law of the time D that a person stays in a compartment: the sojourn time.</summary>
internal interface IStayLaw : ILaw
{
    IReadOnlyList<string> Arguments { get; }

    /// <summary>As a model file would have it.</summary>
    string Example { get; }

    /// <summary>Whether the arguments are the chances of 1, 2, ... whole units of time. As written, they add up to the exit's share.</summary>
    bool IsDaily => false;

    /// <summary>Whether E exp(rD) is infinite for every r above 0.</summary>
    bool HasHeavyTail => false;

    bool Allows(double[] arguments) => Array.TrueForAll(arguments, value => value > 0 && double.IsFinite(value));

    double Mean(double[] arguments) => arguments[0];

    /// <summary>The number of equal exponential stages that make up the stay, if any do.</summary>
    double? Stages(double[] arguments) => null;

    /// <summary>For differential equations. Its mean is exact.</summary>
    StayForm Form(double[] arguments);

    double Draw(ref RandomStream random, double[] arguments);

    /// <summary>E max(D - time, 0).</summary>
    double Excess(double time, double[] arguments);

    /// <summary>1/E exp(-rD) - 1, which is -1 where that mean does not exist.</summary>
    double DiscountOdds(double r, double[] arguments);

    /// <summary><see cref="DiscountOdds"/> from E exp(-rD) - 1.</summary>
    static double OddsFromShortfall(double shortfall) => double.IsFinite(shortfall) ? -shortfall / (1 + shortfall) : -1;
}
