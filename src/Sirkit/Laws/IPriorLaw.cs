namespace Sirkit.Laws;

/// <summary>What is believed of a parameter before the data are seen.</summary>
internal interface IPriorLaw : ILaw
{
    IReadOnlyList<string> Arguments { get; }

    /// <summary>The range outside which it has no weight.</summary>
    (double Lower, double Upper) Range => (0, double.PositiveInfinity);

    /// <summary>What its arguments must be, to follow "A gamma prior's".</summary>
    string Requirement => "arguments must be above 0";

    bool Allows(double[] arguments) => Array.TrueForAll(arguments, value => value > 0 && double.IsFinite(value));

    /// <summary>The log density, up to a constant.</summary>
    double LogPrior(double x, double[] arguments);
}
