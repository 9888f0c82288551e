using Sirkit.Numerics;

namespace Sirkit.Chains.Exact;

/// <summary>The states (susceptible, infectious) that an outbreak can reach, and the chance of moving from each to each in a generation.</summary>
internal sealed record TransitionMatrix(IReadOnlyList<(long Susceptible, long Infectious)> States, double[][] Chances);

/// <summary>What can be written out in full for a small group.</summary>
internal static class SmallGroup
{
    public const int LargestForMatrix = 30;

    private const int MostChains = 131_072;

    /// <summary>Every chain with its probability, in table order.</summary>
    public static List<(Chain Chain, double Chance)> Chains(ChainEpidemic epidemic)
    {
        if (epidemic.IsSis && epidemic.Generations is null)
            throw new InputException("With reinfection there is no end to the chains. Add `generations`.");
        int followed = epidemic.Generations ?? int.MaxValue;
        long people = epidemic.Susceptible + epidemic.Infectious;
        if (
            people > MostChains
            || (epidemic.IsSis ? Math.Pow(Math.Max(2, people - 1), followed) : Chain.CountAll((int)epidemic.Susceptible, followed))
                > MostChains
        )
        {
            throw new InputException(
                $"`chains` lists up to {Prose.Count(MostChains)} chains, which is all those among 17 susceptibles. "
                    + "Leave it out, or limit them with `generations`."
            );
        }

        List<(Chain Chain, double Chance)> chains = [];
        void Continue(int[] generations, double chance)
        {
            long susceptible = epidemic.SusceptibleAfter(generations.Sum() - generations[0], generations[^1]);
            chains.Add(
                (new Chain(generations), generations.Length > followed ? chance : chance * Step(epidemic, susceptible, generations[^1], 0))
            );
            for (int cases = 1; cases <= susceptible && generations.Length <= followed; cases++)
                Continue([.. generations, cases], chance * Step(epidemic, susceptible, generations[^1], cases));
        }
        Continue([(int)epidemic.Infectious], 1);
        chains.Sort((first, second) => Chain.Compare(first.Chain, second.Chain));
        return chains;
    }

    public static TransitionMatrix Matrix(ChainEpidemic epidemic)
    {
        if (epidemic.Susceptible + (epidemic.IsSis ? epidemic.Infectious - 1 : 0) > LargestForMatrix)
            throw new InputException($"`matrix` takes groups of up to {LargestForMatrix} susceptibles. Leave it out.");
        (long Susceptible, long Infectious) Next((long Susceptible, long Infectious) state, long cases) =>
            (state.Susceptible - cases + (epidemic.IsSis ? state.Infectious : 0), cases);

        List<(long Susceptible, long Infectious)> states = [(epidemic.Susceptible, epidemic.Infectious)];
        for (int index = 0; index < states.Count; index++)
        {
            for (long cases = 0; states[index].Infectious > 0 && cases <= states[index].Susceptible; cases++)
            {
                if (!states.Contains(Next(states[index], cases)))
                    states.Add(Next(states[index], cases));
            }
        }
        states.Sort((first, second) => second.CompareTo(first));

        double Chance((long Susceptible, long Infectious) from, (long Susceptible, long Infectious) to)
        {
            if (to != Next(from, to.Infectious))
                return 0;
            if (from.Infectious == 0)
                return to == from ? 1 : 0;
            return Step(epidemic, from.Susceptible, from.Infectious, to.Infectious);
        }
        return new TransitionMatrix(states, [.. states.Select(from => states.Select(to => Chance(from, to)).ToArray())]);
    }

    private static double Step(ChainEpidemic epidemic, long susceptible, long infectious, long cases) =>
        Math.Exp(SaddlePoint.LogBinomial(cases, susceptible, epidemic.Law.Risk(infectious), epidemic.Law.Escape(infectious)));
}
