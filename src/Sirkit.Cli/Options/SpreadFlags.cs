using System.CommandLine;
using Sirkit.Ensembles;
using Sirkit.Networks;
using static Sirkit.Cli.Options.OptionFactory;

namespace Sirkit.Cli.Options;

/// <summary>The options that say how an infection crosses a network and who is immune, any of which a sweep may vary.</summary>
internal sealed class SpreadFlags
{
    private readonly Option<double?> _transmissibility = Number(
        "--transmissibility",
        "T, the chance that a case infects a given contact.",
        0,
        1
    );
    private readonly Option<double?> _rate = Number(
        "--rate",
        "In place of T: the rate of infection along one edge, in continuous time.",
        0,
        1e9
    );
    private readonly Option<double?> _recovery = Number("--recovery", "With --rate: the rate at which a case recovers.", 1e-9, 1e9);

    private readonly Option<SweepAxis?> _immune = CommonOptions.Immune();
    private readonly Option<Target?> _immunize = Choice<Target>(
        "--immunize",
        "Who the immune are: random (default), or degree for those with most contacts."
    );
    private readonly Option<SweepAxis[]> _sweep = SweepFlag.Create("transmissibility, rate, recovery or immune");

    private enum Target
    {
        Random,
        Degree,
    }

    public Option[] All => [_transmissibility, _rate, _recovery, _immune, _immunize, _sweep];

    public bool IsContinuous(Invocation call) =>
        call.Has(_rate) || call.Has(_recovery) || Sweep(call).Names.Any(name => name is "rate" or "recovery");

    public bool IsGiven(Invocation call) =>
        IsContinuous(call) || call.Has(_transmissibility) || Sweep(call).Names.Contains("transmissibility");

    public Sweep Sweep(Invocation call)
    {
        Option[] options = [_transmissibility, _rate, _recovery, _immune];
        var sweep = SweepFlag.Over(call.Get(_sweep), [.. options.Select(option => option.Name[2..])]);
        call.Refuse("is swept too. Give one or the other", [.. options.Where(option => sweep.Names.Contains(option.Name[2..]))]);
        return sweep;
    }

    /// <summary>Each point of the sweep, which is a single point if none was asked for. Without any transmission, every edge transmits.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="nodes">The number of people, if there is one.</param>
    /// <param name="byGenerations">Makes the transmission for a T.</param>
    public List<(Transmission Transmission, Immunization Immunization)> Settings(
        Invocation call,
        double? nodes,
        Func<double, Transmission> byGenerations
    )
    {
        var sweep = Sweep(call);
        var immune = call.Get(_immune) ?? sweep.Axes.FirstOrDefault(axis => axis.Name == "immune");
        if (immune is null)
        {
            call.Refuse("says who the immune are, so it needs --immune", _immunize);
        }
        else if (!immune.IsPercent && immune.Values.Any(count => count != 0 && (nodes is null || !double.IsInteger(count))))
        {
            throw new InputException(
                nodes is null
                    ? "A degree law has no number of people, so give the immune as a percentage, such as 25%."
                    : "Give the immune as whole numbers, or as percentages such as 25%."
            );
        }

        return
        [
            .. sweep.Points.Select(point =>
            {
                var swept = sweep.Settings(point).ToDictionary();
                double? Value(Option<double?> option) => swept.TryGetValue(option.Name[2..], out double value) ? value : call.Get(option);
                double share = swept.GetValueOrDefault("immune", immune?.Values[0] ?? 0) / (immune?.IsPercent == true ? 100 : nodes ?? 1);
                var transmission = (Value(_transmissibility), Value(_rate), Value(_recovery)) switch
                {
                    (var chance, null, null) => byGenerations(chance ?? 1),
                    (null, { } rate, { } recovery) => Transmission.InContinuousTime(rate, recovery),
                    _ => throw new InputException("Give either --transmissibility, or both --rate and --recovery."),
                };
                return (transmission, call.Get(_immunize) == Target.Degree ? Immunization.ByDegree(share) : Immunization.AtRandom(share));
            }),
        ];
    }
}
