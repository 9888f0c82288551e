using Sirkit.Numerics;

namespace Sirkit.Laws;

/// <summary>A stay of 1, 2, ... whole units of time, written as a list of their weights.</summary>
internal sealed class DailyListLaw : IStayLaw
{
    public static DailyListLaw Instance { get; } = new();

    public string Name => "list";

    public bool HasOwnSyntax => true;

    public IReadOnlyList<string> Arguments => [];

    public string Example => "[0.2, 0.5, 0.3]";

    public bool IsDaily => true;

    public bool Allows(double[] arguments) => Array.TrueForAll(arguments, weight => weight >= 0 && double.IsFinite(weight));

    public double Mean(double[] arguments) => Expectation(arguments, length => length);

    public StayForm Form(double[] arguments) =>
        new([], [.. arguments.Select((chance, index) => new Delay(chance, index + 1)).Where(delay => delay.Share > 0)]);

    public double Draw(ref RandomStream random, double[] arguments) => 1 + CountSampler.Choose(ref random, arguments);

    public double Excess(double time, double[] arguments) => Expectation(arguments, length => Math.Max(0, length - time));

    public double DiscountOdds(double r, double[] arguments) =>
        IStayLaw.OddsFromShortfall(Expectation(arguments, length => LogMath.ExpM1(-r * length)));

    private static double Expectation(double[] chances, Func<int, double> ofLength) =>
        chances.Select((chance, index) => chance == 0 ? 0 : chance * ofLength(index + 1)).Sum();
}
