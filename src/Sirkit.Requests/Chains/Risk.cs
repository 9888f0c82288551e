using Sirkit.Numerics;

namespace Sirkit.Requests;

/// <summary>The strength of transmission, in whichever of its three ways it was given.</summary>
/// <param name="Name">p, q or beta.</param>
/// <param name="Values">More than one only for the general model.</param>
internal sealed record Risk(string Name, IReadOnlyList<double> Values)
{
    public static readonly string[] Names = ["p", "q", "beta"];

    /// <summary>log q, for each value.</summary>
    public double[] LogEscapes => [.. Values.Select(LogEscape)];

    /// <summary>p, for each value.</summary>
    public double[] Probabilities => Name == "p" ? [.. Values] : [.. LogEscapes.Select(log => 0 - LogMath.ExpM1(log))];

    /// <summary>Null if none was given.</summary>
    public static Risk? Given(IReadOnlyList<double> p, IReadOnlyList<double> q, IReadOnlyList<double> beta)
    {
        var given = new Risk[] { new("p", p), new("q", q), new("beta", beta) }
            .Where(risk => risk.Values.Count > 0)
            .ToList();
        if (given.Count > 1)
        {
            throw new InputException(
                $"{Prose.List(given.Select(risk => $"`{risk.Name}`"))} say the same thing in different ways. Give only one."
            );
        }
        return given.FirstOrDefault();
    }

    public static InputException Missing() => new("The strength of transmission is missing. Give `p`, `q` or `beta`.");

    private double LogEscape(double value) =>
        Name switch
        {
            "p" => LogMath.Log1P(-value),
            "q" => Math.Log(value),
            _ => -value,
        };
}
