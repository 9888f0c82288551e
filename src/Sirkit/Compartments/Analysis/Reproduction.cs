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
        // The exact cost takes long to find for a large model, so its least is tried first.
        bool isTooLarge = run.HasOnlySums || Math.Pow(Outputs.Infected(run.Model).Length, 3) > MostWork;
        if (isTooLarge || !run.Model.HasInfected || CostOf(run.Values) * run.Times.Count is not <= MostWork)
            return null;
        var system = new FlowSystem(run.Values, staged: false);
        double[] numbers = new double[run.Times.Count - firstOutput];
        for (int output = firstOutput; output < run.Times.Count; output++)
            numbers[output - firstOutput] = At(system, run.Times[output], run.StateAt(output));
        return numbers.Any(number => number > 0) ? numbers : null;
    }

    /// <summary>The work that one value takes; null if the model has no R(t).</summary>
    public static double? CostOf(Compilation.ModelValues values)
    {
        int infected = NextGeneration.InfectedSlots(new FlowSystem(values, staged: false)).Length;
        return infected == 0 || values.Compiled.UsesTotals ? null : Math.Pow(infected + 20, 3) + 50.0 * values.Nodes.Length;
    }

    /// <summary>R(t) in one state, with any noise at its mean.</summary>
    /// <param name="system">Without stages.</param>
    /// <param name="time">When.</param>
    /// <param name="state">The compartments, and perhaps more.</param>
    public static double At(FlowSystem system, double time, ReadOnlySpan<double> state)
    {
        double[] people = [.. state[..system.Values.Model.Compartments.Count]];
        system.Values.Model.Noises.ForEach(noise => people[noise.Slot] = 1);
        system.FrozenTime = time;
        system.SetPhase(time * (1 + 1e-12));
        return At(system, people);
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
        bool hasNobodyToInfect = Outputs.People(model).All(compartment => uninfected[compartment] == 0);
        return generation.IsSilent || hasNobodyToInfect ? 0 : double.NaN;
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
