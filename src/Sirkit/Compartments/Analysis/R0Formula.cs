using Sirkit.Compartments.Engines;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Analysis;

/// <summary>R0 in the model's own language. A compartment's name stands for its value at the disease-free state.</summary>
internal sealed record R0Formula(string Text, IReadOnlyList<(string Name, double Value)> Compartments)
{
    private const int MostStates = 16;
    private const int LongestText = 600;

    /// <summary>
    /// Works out F V⁻¹ in symbols. Its trace is R0 when it has rank one, and √(K12 K21) when two types infect only each other. A formula is
    /// given only if it comes to the R0 that was found in numbers.
    /// </summary>
    public static R0Formula? Of(FlowSystem system, double[] diseaseFree, double r0)
    {
        var model = system.Values.Model;
        int[] slots = NextGeneration.InfectedSlots(system);
        if (slots.Length > MostStates || model.Graph.Count > 5000)
            return null;
        try
        {
            var expansion = new SymbolicRates(system.Values, system.Phase, system.FrozenTime!.Value, diseaseFree);
            var generation = Generation(system, slots, expansion);
            int[] entries = [.. Enumerable.Range(0, slots.Length).Where(row => generation[row].Any(entry => !entry.IsZero))];
            var trace = entries.Aggregate(Polynomial.Of(0), (sum, entry) => sum + generation[entry][entry]).Simplest();
            var cycle = entries is [var first, var second] && trace.IsZero ? generation[first][second] * generation[second][first] : null;
            string text = cycle is null ? trace.Factored() : $"sqrt({cycle.Factored()})";
            double value = cycle is null ? trace.Value : Math.Sqrt(cycle.Value);
            if (!(Math.Abs(value - r0) <= 1e-8 * r0) || text.Length > LongestText)
                return null;
            var compartments = model.Compartments.Zip(diseaseFree, (compartment, people) => (compartment.Name, people));
            return new R0Formula(text, [.. compartments.Where(each => Mentions(text, each.Name))]);
        }
        catch (ArithmeticException)
        {
            return null;
        }
    }

    private static bool Mentions(string text, string name)
    {
        string words = text.Replace('(', ' ')
            .Replace(')', ' ')
            .Replace('^', ' ')
            .Replace(" -", " ", StringComparison.Ordinal)
            .TrimStart('-');
        return $" {words} ".Contains($" {name} ", StringComparison.Ordinal);
    }

    private static Polynomial[][] Generation(FlowSystem system, int[] slots, SymbolicRates rates)
    {
        var model = system.Values.Model;
        int count = slots.Length;
        Polynomial[][] Zeros() => [.. slots.Select(_ => slots.Select(_ => Polynomial.Of(0)).ToArray())];
        Polynomial[][] f = Zeros();
        Polynomial[][] v = Zeros();
        var stays = system.StayExits.ToDictionary(exit => exit.Slot, exit => system.Values.StayOf(exit.Flow));
        Polynomial SlopeOf(int index, int slot)
        {
            var flow = model.Flows[index];
            if (flow.HasRate)
                return rates.Slope(flow.Amount, system.Owners[slot]);
            return stays.GetValueOrDefault(slot)?.Flow == index ? Polynomial.Of(1) / rates.MeanOf(stays[slot]) : Polynomial.Of(0);
        }
        void Arrive(int target, int column, Polynomial slope, double fresh)
        {
            foreach (var (entrance, _) in system.Entrances[target])
            {
                var arriving = stays.TryGetValue(entrance, out var stay) ? slope * rates.ShareOf(stay) : slope;
                int row = Array.IndexOf(slots, entrance);
                f[row][column] += Polynomial.Of(fresh) * arriving;
                v[row][column] += Polynomial.Of(fresh - 1) * arriving;
            }
        }
        foreach (var (index, flow) in model.Flows.Index().Where(flow => flow.Item.Kind != FlowKind.Campaign))
        {
            for (int column = 0; column < count; column++)
            {
                var slope = SlopeOf(index, slots[column]);
                foreach (var (source, taken) in flow.Sources.Where(source => model.IsInfected(source.Compartment)))
                {
                    v[system.Owners[slots[column]] == source ? column : Array.IndexOf(slots, source)][column] +=
                        Polynomial.Of(taken) * slope;
                }

                foreach (var (target, given) in flow.Targets.Where(target => model.IsInfected(target.Compartment)))
                    Arrive(target, column, Polynomial.Of(given) * slope, model.ShareOfNewCases(flow));
            }
        }
        DivideOnRight(f, v);
        return f;
    }

    // Column operations that turn V into the identity turn F into F V⁻¹. The last states go first, as the sums are then shortest.
    private static void DivideOnRight(Polynomial[][] f, Polynomial[][] v)
    {
        int count = v.Length;
        for (int pivot = count - 1; pivot >= 0; pivot--)
        {
            var leaving = v[pivot][pivot];
            foreach (var row in f.Concat(v))
                row[pivot] /= leaving;
            for (int column = 0; column < count; column++)
            {
                var weight = v[pivot][column];
                if (column == pivot || weight.IsZero)
                    continue;
                foreach (var row in f.Concat(v))
                    row[column] -= row[pivot] * weight;
            }
        }
    }
}
