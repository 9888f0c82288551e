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
        var system = new FlowSystem(run.Values, staged: false);
        int infected = NextGeneration.InfectedSlots(system).Length;
        double workPerOutput = Math.Pow(infected + 20, 3) + 50.0 * run.Values.Nodes.Length;
        if (infected == 0 || run.Values.Compiled.UsesTotals || workPerOutput * run.Times.Count > MostWork)
            return null;

        double[] numbers = new double[run.Times.Count - firstOutput];
        for (int output = firstOutput; output < run.Times.Count; output++)
        {
            system.FrozenTime = run.Times[output];
            system.SetPhase(run.Times[output] * (1 + 1e-12));
            numbers[output - firstOutput] = At(system, [.. run.StateAt(output)[..run.Model.Compartments.Count]]);
        }
        return numbers.Any(number => number > 0) ? numbers : null;
    }

    /// <summary>R0 from the susceptibles before and after an epidemic, by ln(S0/S∞) = R0 (1 - S∞/N).</summary>
    public static double FromFinalSize(double before, double after, double population) =>
        after > 0 && after < before && before <= population
            ? LogMath.Log1P((before - after) / after) / (1 - after / population)
            : throw new InputException(
                "The susceptibles after the epidemic must be above 0 and fewer than those before, who cannot outnumber the population."
            );

    private static double At(FlowSystem system, double[] people)
    {
        var model = system.Values.Model;
        double[] uninfected = [.. people.Select((count, compartment) => model.IsInfected(compartment) ? 0 : count)];
        double[] state = system.Spread(people);
        double[] actual = ActualRates(system.WithThresholdsHeld(), state);
        double[] background = RatesAt(system, system.Spread(uninfected));

        // Taking the infected out also takes them out of a denominator such as S + I + R, so each flow is scaled back to its true rate.
        double Strength(double linear, int flow) =>
            linear > 1e-6 * actual[flow] && linear > 1e-200 ? (actual[flow] - background[flow]) / linear : 1;
        double[] Strengths(List<Slope> slopes)
        {
            var linear = new double[model.Flows.Count];
            foreach (var (flow, slot, value) in slopes)
                linear[flow] += value * state[slot];
            return [.. linear.Select(Strength)];
        }
        var generation = new NextGeneration(system, uninfected, Strengths);
        if (generation.Obstacle is null)
            return generation.R0;
        return generation.IsSilent ? 0 : double.NaN;
    }

    // A run that stays on a threshold has a mixture of the rates on its two sides.
    private static double[] ActualRates(FlowSystem system, double[] state)
    {
        system.Held?.Classify(system.FrozenTime!.Value, system.Gather(state));
        system.Held?.Decide(system.FrozenTime!.Value, state, new double[system.Size]);
        return RatesAt(system, state);
    }

    private static double[] RatesAt(FlowSystem system, double[] state)
    {
        var slope = new double[system.Size];
        system.Derivative(0, state, slope);
        return slope[system.Values.Model.Compartments.Count..system.GatheredSize];
    }
}
