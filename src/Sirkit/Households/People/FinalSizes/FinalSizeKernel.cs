using System.Runtime.InteropServices;
using Sirkit.Numerics;

namespace Sirkit.Households.People.FinalSizes;

/// <summary>How many people with one pattern of covariates ended in each way.</summary>
internal readonly record struct Fates(int Primaries, int Cases, int Escaped, int Unknown);

/// <summary>A household as counts of its kinds of member.</summary>
internal sealed class TypedHousehold : CodedHousehold
{
    public required Fates[] Fates { get; init; }

    public required HouseholdOutcome Outcome { get; init; }
}

/// <summary>The chance of who was infected in a household, summed over those of unknown status.</summary>
/// <param name="hasOutsideRisk">Whether the model's own coordinate is a hazard from outside.</param>
/// <param name="affectedOnly">Whether a household without a primary case was sampled only because it had a known case.</param>
internal sealed class FinalSizeKernel(bool hasOutsideRisk, bool affectedOnly) : IHouseholdKernel
{
    private readonly Subsets _subsets = new();

    // The member that each of the table's types stands for.
    private readonly List<int> _types = [];
    private readonly List<Ending> _endings = [];

    private ReachTable Table => field ??= new(_subsets);

    private int Everyone => _subsets.Count - 1;

    public double Prepare(ReadOnlySpan<double> own, bool wantsSlopes) => hasOutsideRisk ? own[0] : 0;

    public void OwnSlopes(Hazards slopes, Span<double> gradient)
    {
        if (hasOutsideRisk)
            gradient[0] = slopes.Outside;
    }

    public double Log(CodedHousehold household, Hazards hazards, Hazards? slopes)
    {
        var typed = (TypedHousehold)household;
        var outcome = typed.Outcome;

        // The ways to choose the cases make the likelihood that of the final size, where people do not differ.
        double log = LogMath.Choose(outcome.Tested, outcome.NewCases) + LogChance(typed.Fates, hazards, slopes, ofAnyCase: false);
        return affectedOnly && outcome.Primaries == 0 ? log - LogChance(typed.Fates, hazards, slopes, ofAnyCase: true) : log;
    }

    // Of what was seen: the outbreak reaches the cases and perhaps some unknown people, and the others escape them all. Or of any known
    // case, whose slopes are subtracted: it reaches some unknown people alone, and not all the others escape those.
    private double LogChance(Fates[] fates, Hazards hazards, Hazards? slopes, bool ofAnyCase)
    {
        double start = hazards.Outside;
        double others = 0;
        for (int member = 0; member < fates.Length; member++)
        {
            start += fates[member].Primaries * hazards.Infectivity[member];
            others += Others(fates[member], ofAnyCase) * hazards.Susceptibility[member];
        }
        FillTable(fates, hazards, start, ofAnyCase);

        var endings = CollectionsMarshal.AsSpan(_endings);
        double log = double.NegativeInfinity;
        foreach (ref var ending in endings)
        {
            double met = start + _subsets.Infectivities[ending.Subset];
            double ofOthers = ofAnyCase ? LogMath.Complement(-others * met) : -others * met;
            ending.LogRest = ofOthers - _subsets.Susceptibilities[Everyone - ending.Subset] * met;
            log = LogMath.Add(log, Math.Log(ending.Ways * Table.ChanceOf(ending.Subset)) + ending.LogRest);
        }
        if (slopes is not null && double.IsFinite(log))
            AddSlopes(fates, new(others, start), log, ofAnyCase, slopes);
        return log;
    }

    private static int Others(Fates fates, bool ofAnyCase) => fates.Escaped + (ofAnyCase ? fates.Cases : 0);

    private void FillTable(Fates[] fates, Hazards hazards, double start, bool ofAnyCase)
    {
        _subsets.Clear();
        _types.Clear();
        _endings.Clear();
        _endings.Add(new(Subset: 0, Ways: 1));
        for (int member = 0; member < fates.Length; member++)
        {
            int cases = ofAnyCase ? 0 : fates[member].Cases;
            int unknown = fates[member].Unknown;
            if (cases + unknown == 0)
                continue;
            _subsets.Add(new(cases + unknown, cases, hazards.Susceptibility[member], hazards.Infectivity[member]));
            AddEndings(cases, unknown, _subsets.StrideOf(_types.Count));
            _types.Add(member);
        }
        Table.Fill(start);
    }

    private void AddEndings(int cases, int unknown, int stride)
    {
        int before = _endings.Count;
        for (int place = 0; place < before; place++)
        {
            var ending = _endings[place];
            _endings[place] = ending with { Subset = ending.Subset + cases * stride };
            for (int infected = 1; infected <= unknown; infected++)
                _endings.Add(new(ending.Subset + (cases + infected) * stride, ending.Ways * Subsets.Binomial(unknown, infected)));
        }
    }

    // The sums given are the others' susceptibility and the start's infectivity.
    private void AddSlopes(Fates[] fates, Sums given, double log, bool ofAnyCase, Hazards slopes)
    {
        Sums inGiven = default;
        Table.ClearSlopes();
        foreach (var ending in _endings)
        {
            int spared = Everyone - ending.Subset;
            double met = given.Infectivity + _subsets.Infectivities[ending.Subset];
            double inChance = (ofAnyCase ? -1 : 1) * ending.Ways * Math.Exp(Math.Min(ending.LogRest - log, 700));
            double share = inChance * Table.ChanceOf(ending.Subset);
            double inExposure = ofAnyCase ? share / LogMath.ExpM1(given.Susceptibility * met) : -share;
            double inMet = inExposure * given.Susceptibility - share * _subsets.Susceptibilities[spared];
            Table.AddSlopes(ending.Subset, inChance, new(0, inMet));
            Table.AddSlopes(spared, 0, new(-share * met, 0));
            inGiven.Add(new(inExposure * met, inMet));
        }

        Span<Sums> byType = stackalloc Sums[_types.Count + 1];
        Table.FindSlopes(byType);
        for (int type = 0; type < _types.Count; type++)
        {
            slopes.Susceptibility[_types[type]] += byType[type].Susceptibility;
            slopes.Infectivity[_types[type]] += byType[type].Infectivity;
        }

        double inStart = inGiven.Infectivity + byType[^1].Infectivity;
        slopes.Outside += inStart;
        for (int member = 0; member < fates.Length; member++)
        {
            slopes.Infectivity[member] += fates[member].Primaries * inStart;
            slopes.Susceptibility[member] += Others(fates[member], ofAnyCase) * inGiven.Susceptibility;
        }
    }

    // One way in which the unknown people may have ended: all who were infected, and the log of the chance that it went no further.
    private record struct Ending(int Subset, double Ways, double LogRest = 0);
}
