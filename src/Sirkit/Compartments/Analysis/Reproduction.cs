using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Engines;
using Sirkit.Numerics;

namespace Sirkit.Compartments.Analysis;

internal static class Reproduction
{
    private const double MostWork = 3e8;

    /// <summary>
    /// R(t): the number that a case would infect if the rates and the uninfected stayed as they are at each output. Null if the model has
    /// none, or is too large for it to come cheaply.
    /// </summary>
    public static double[]? Along(Trajectory run) => From(run, firstOutput: 0);

    /// <summary>The same without the outputs before one.</summary>
    public static double[]? From(Trajectory run, int firstOutput)
    {
        var model = run.Model;
        var system = new FlowSystem(run.Values, staged: false);
        int[] infected = NextGeneration.InfectedSlots(system);
        if (
            infected.Length == 0
            || run.Values.Compiled.UsesTotals
            || (Math.Pow(infected.Length + 20, 3) + 50.0 * run.Values.Nodes.Length) * run.Times.Count > MostWork
        )
        {
            return null;
        }

        double[] numbers = new double[run.Times.Count];
        double[] actual = new double[system.Size];
        double[] background = new double[system.Size];
        for (int output = firstOutput; output < numbers.Length; output++)
        {
            system.FrozenTime = run.Times[output];
            system.SetPhase(run.Times[output] * (1 + 1e-12));
            double[] people = run.StateAt(output)[..model.Compartments.Count].ToArray();
            double[] uninfected = [.. people.Select((count, compartment) => model.IsInfected(compartment) ? 0 : count)];
            double[] state = system.Spread(people);
            system.Derivative(0, state, actual);
            system.Derivative(0, system.Spread(uninfected), background);

            // Taking the infected out also takes them out of a denominator such as S + I + R, so each flow is scaled back to its true rate.
            double[] Strengths(List<Slope> slopes)
            {
                var linear = new double[model.Flows.Count];
                foreach (var (flow, slot, value) in slopes)
                    linear[flow] += value * state[slot];
                return
                [
                    .. linear.Select(
                        (rate, flow) =>
                            model.Compartments.Count + flow is var slot && rate > 1e-6 * actual[slot] && rate > 1e-200
                                ? (actual[slot] - background[slot]) / rate
                                : 1
                    ),
                ];
            }
            var generation = new NextGeneration(system, uninfected, Strengths);
            numbers[output] =
                generation.Obstacle is null ? generation.R0
                : generation.IsSilent ? 0
                : double.NaN;
        }
        return numbers.Any(number => number > 0) ? numbers[firstOutput..] : null;
    }

    /// <summary>R0 from the susceptibles before and after an epidemic, by ln(S0/S∞) = R0 (1 - S∞/N).</summary>
    public static double FromFinalSize(double before, double after, double population) =>
        after > 0 && after < before && before <= population
            ? LogMath.Log1P((before - after) / after) / (1 - after / population)
            : throw new InputException(
                "The susceptibles after the epidemic must be above 0 and fewer than those before, who cannot outnumber the population."
            );
}
