using Sirkit.Data;
using Sirkit.Ensembles;
using Sirkit.Networks;

namespace Sirkit.Requests;

/// <summary>Who the immune on a network are.</summary>
public enum ImmunizationTarget
{
    /// <summary>Anyone.</summary>
    Random,

    /// <summary>Those with most contacts.</summary>
    Degree,
}

/// <summary>A request about an infection on a network: how it crosses an edge, and who is immune.</summary>
public abstract record SpreadRequest : NetworkRequest, IContactSettings
{
    private protected SpreadRequest() { }

    /// <summary>With <c>Edges</c>: the column or attribute of weights, by name or number.</summary>
    [Setting("With `edges`: the column or attribute of weights, by name or number.", Placeholder = "COLUMN")]
    public string? Weights { get; init; }

    /// <summary>With <c>Edges</c>: infection passes only from source to target.</summary>
    [Setting("With `edges`: infection passes only from source to target.")]
    public bool Directed { get; init; }

    /// <summary>With <c>Edges</c>: the column of times. Each row is then one contact at that time.</summary>
    [Setting("With `edges`: the column of times. Each row is then one contact at that time.", Placeholder = "COLUMN")]
    public string? Times { get; init; }

    /// <summary>The unit of <c>Times</c>: seconds, minutes, hours, days or weeks. Default: that of the rates.</summary>
    [Setting("The unit of `times`: seconds, minutes, hours, days or weeks. Default: that of the rates.")]
    public ContactTimeUnit? TimeUnit { get; init; }

    /// <summary>How long one timed contact lasts, in the unit of <c>Times</c>. Default: the least gap between two.</summary>
    [Setting("How long one timed contact lasts, in the unit of `times`. Default: the least gap between two.", Least = 1e-9, Most = 1e15)]
    public double? ContactLength { get; init; }

    /// <summary>Starts the timed contacts again after this long, in the unit of <c>Times</c>.</summary>
    [Setting("Starts the timed contacts again after this long, in the unit of `times`.", Least = 1e-9, Most = 1e15, Placeholder = "PERIOD")]
    public double? Repeat { get; init; }

    /// <summary>T, the chance that a case infects a given contact.</summary>
    [Setting("T, the chance that a case infects a given contact.", Least = 0, Most = 1)]
    public double? Transmissibility { get; init; }

    /// <summary>In place of T: the rate of infection along one edge, in continuous time.</summary>
    [Setting("In place of T: the rate of infection along one edge, in continuous time.", Least = 0, Most = 1e9)]
    public double? Rate { get; init; }

    /// <summary>With <c>Rate</c>: the rate at which a case recovers.</summary>
    [Setting("With `rate`: the rate at which a case recovers.", Least = 1e-9, Most = 1e9)]
    public double? Recovery { get; init; }

    /// <summary>How many of the population are immune, or what percentage.</summary>
    [Setting("How many of the population are immune, or what percentage.")]
    public Portion? Immune { get; init; }

    /// <summary>Who the immune are: random (default), or degree for those with most contacts.</summary>
    [Setting("Who the immune are: random (default), or degree for those with most contacts.")]
    public ImmunizationTarget? Immunize { get; init; }

    /// <summary>Tries several values of transmissibility, rate, recovery or immune, as a,b,c or from:to:count. Repeat it for a grid.</summary>
    [SweepSetting("transmissibility, rate, recovery or immune")]
    public IReadOnlyList<SweptValues> Sweep
    {
        get => field ?? [];
        init => field = SettingValues.Copy(value);
    }

    /// <summary>Fixes the random numbers. Without it, one is drawn and shown.</summary>
    [SeedSetting]
    public long? Seed { get; init; }

    /// <summary>The most threads to use. It never changes a result.</summary>
    [ThreadsSetting]
    public int? Threads { get; init; }

    /// <summary>The level of intervals and ranges. Default 0.95.</summary>
    [LevelSetting]
    public double? Level { get; init; }

    private protected override ContactOptions Contacts => IContactSettings.OptionsOf(this);

    private protected bool IsContinuous => Rate is not null || Recovery is not null || IsSwept("rate") || IsSwept("recovery");

    private protected bool SaysHowItSpreads => IsContinuous || Transmissibility is not null || IsSwept("transmissibility");

    /// <summary>It has one point, and no axis, if none was asked for.</summary>
    private protected Sweep CheckedSweep()
    {
        var sweep = SweptValues.Over(Sweep, ["transmissibility", "rate", "recovery", "immune"]);
        var kind = RequestKind.Of(this);
        Refuse("is swept too. Give one or the other", [.. sweep.Names.Select(name => kind.SettingNamed(name).Property)]);
        return sweep;
    }

    /// <summary>What holds at each point. Without any transmission, every edge transmits.</summary>
    /// <param name="sweep">The points.</param>
    /// <param name="nodes">The number of people, if there is one.</param>
    /// <param name="byGenerations">Makes the transmission for a T.</param>
    private protected List<(Transmission Transmission, Immunization Immunization)> Settings(
        Sweep sweep,
        double? nodes,
        Func<double, Transmission> byGenerations
    )
    {
        var immune = Immune?.Axis ?? sweep.Axes.FirstOrDefault(axis => axis.Name == "immune");
        CheckImmune(immune, nodes);
        double everyone = immune?.IsPercent == true ? 100 : nodes ?? 1;
        (Transmission, Immunization) At(double[] point)
        {
            var swept = sweep.Settings(point).ToDictionary();
            double? Value(string name, double? given) => swept.TryGetValue(name, out double value) ? value : given;
            var transmission = (Value("transmissibility", Transmissibility), Value("rate", Rate), Value("recovery", Recovery)) switch
            {
                (var chance, null, null) => byGenerations(chance ?? 1),
                (null, { } rate, { } recovery) => Transmission.InContinuousTime(rate, recovery),
                _ => throw new InputException("Give either `transmissibility`, or both `rate` and `recovery`."),
            };
            double share = (Value("immune", immune?.Values[0]) ?? 0) / everyone;
            return (transmission, Immunize == ImmunizationTarget.Degree ? Immunization.ByDegree(share) : Immunization.AtRandom(share));
        }
        return [.. sweep.Points.Select(At)];
    }

    /// <summary>A rate needs a contact's length, and a chance for each contact does not.</summary>
    private protected IEnumerable<string> LengthWarnings(ContactNetwork? network)
    {
        if (!IsContinuous)
        {
            Refuse("is for `rate`; with `transmissibility`, each contact has that chance however long it is", nameof(ContactLength));
        }
        else if (network?.Clock is { GivenLength: null } clock)
        {
            return
            [
                Invariant(
                    $"Each contact is taken to last {clock.Gap:g6}{(clock.Unit is null ? "" : " " + clock.Unit.Name)}, the least gap between two times. If it does not, give `contact_length`."
                ),
            ];
        }

        return [];
    }

    private bool IsSwept(string name) => Sweep.Any(swept => swept.Axis.Name == name);

    private void CheckImmune(SweepAxis? immune, double? nodes)
    {
        if (immune is null)
            Refuse("says who the immune are, so it needs `immune`", nameof(Immunize));
        if (immune is null || immune.IsPercent)
            return;
        if (nodes is null && immune.Values.Any(count => count != 0))
            throw new InputException("A degree law has no number of people, so give the immune as a percentage, such as 25%.");
        if (!immune.Values.All(double.IsInteger))
            throw new InputException("Give the immune as whole numbers, or as percentages such as 25%.");
    }
}
