using System.CommandLine;
using Sirkit.Numerics;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The three ways to give the strength of transmission.</summary>
internal sealed class RiskFlags
{
    private readonly Option<double[]?> _p = List("--p", "The probability that one case infects a given person.", 1);
    private readonly Option<double[]?> _q = List(
        "--q",
        "The probability of escaping one case, 1 - p. For the general model, q1,q2,...; the last repeats.",
        1
    );
    private readonly Option<double[]?> _beta = List("--beta", "The infection rate over one generation: q = exp(-beta).", double.MaxValue);

    public Option[] All => [_p, _q, _beta];

    /// <summary>log q from a value of p, q or beta.</summary>
    public static double LogEscape(string name, double value) =>
        name switch
        {
            "p" => LogMath.Log1P(-value),
            "q" => Math.Log(value),
            _ => -value,
        };

    /// <summary>Which of the three was given, without its dashes, and its values; null if none was.</summary>
    public (string Name, double[] Values)? Given(Invocation call) =>
        new[] { _p, _q, _beta }.Where(call.Has).ToList() switch
        {
            [] => null,
            [var option] => (option.Name[2..], call.Get(option)!),
            var several => throw new InputException(
                $"{Prose.List(several.Select(option => option.Name))} say the same thing in different ways. Give only one."
            ),
        };

    public (string Name, double[] Values) Require(Invocation call) =>
        Given(call) ?? throw new InputException("The strength of transmission is missing. Give --p, --q or --beta.");

    private static Option<double[]?> List(string name, string description, double most) =>
        Parsed<double[]?>(name, "X", description, text => [.. text.Split(',').Select(value => ParseNumber(value, 0, most))]);
}
