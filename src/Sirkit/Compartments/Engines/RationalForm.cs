using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Engines;

/// <summary>
/// Writes a model's equations for Taylor's method, whose long steps could pass over a rate that is briefly negative or a compartment that is
/// briefly overdrawn. So it takes only rates that can do neither: sums, products and quotients of compartments and of numbers that are not
/// negative, each with its own source as a factor.
/// </summary>
internal static class RationalForm
{
    private const int LongestTape = 300_000;

    // Beyond this the series no longer fit in the processor's cache, and a wave's front keeps their steps short.
    private const int MostSlots = 20_000;

    /// <summary>Null if the model is not of that kind, with the registers as they are.</summary>
    public static RationalSystem? Of(FlowSystem flows, double[] registers)
    {
        var model = flows.Values.Model;
        var steps = flows.Values.Compiled.Rates.Steps;
        var system = new RationalSystem(flows.Size);
        if (!flows.Values.Compiled.IsRational || steps.Length + flows.Size > LongestTape || flows.Size > MostSlots)
            return null;

        // Each node is a multiple of one quantity, so constant factors cost nothing.
        int one = flows.Size;
        int compartments = model.Compartments.Count;
        var forms = Array.ConvertAll(registers, value => (Quantity: flows.Size, Factor: value));
        int Gathered(int compartment) =>
            flows.Size == compartments + model.Flows.Count || compartment >= compartments
                ? compartment
                : flows.SlotsOf[compartment].Aggregate((sum, slot) => system.Define(SeriesOperation.Sum, sum, slot));
        int Product(int a, int b)
        {
            if (a == one)
                return b;
            return b == one ? a : system.Define(SeriesOperation.Product, a, b);
        }
        int Quotient(int a, int b) => b == one ? a : system.Define(SeriesOperation.Quotient, a, b);
        foreach (var (target, node) in steps)
        {
            if (node.Operation == Operation.State)
            {
                forms[target] = (Gathered(node.A), 1);
                continue;
            }
            var a = forms[node.A];
            var b = forms[node.B];
            if (!IsModerate(a.Factor) || !IsModerate(b.Factor))
                return null;
            forms[target] = node.Operation switch
            {
                Operation.Multiply => (Product(a.Quantity, b.Quantity), a.Factor * b.Factor),
                Operation.Divide => (Quotient(a.Quantity, b.Quantity), a.Factor / b.Factor),
                _ when a.Factor == 0 => b,
                _ => (system.Define(SeriesOperation.Sum, a.Quantity, b.Quantity, b.Factor / a.Factor), a.Factor),
            };
        }

        void Move(int flow, int quantity, double factor)
        {
            system.Slopes.Add((compartments + flow, quantity, factor));
            foreach (var (slot, change) in flows.ChangesOf[flow])
                system.Slopes.Add((slot, quantity, change * factor));
        }
        for (int flow = 0; flow < model.Flows.Count; flow++)
        {
            if (model.Flows[flow].Kind != FlowKind.Rate)
                continue;
            var (quantity, factor) = forms[model.Flows[flow].Amount];
            if (!IsModerate(factor))
                return null;
            Move(flow, quantity, factor);
        }
        foreach (var (flow, slot, rate) in flows.StayExits)
        {
            Move(flow, slot, rate);
            system.Slopes.Add((slot, slot, -rate));
        }
        foreach (var (from, to, rate) in flows.StageSteps)
            system.Slopes.AddRange((from, from, -rate), (to, from, rate));
        return system;
    }

    // Not negative, and far enough from the ends of floating point to be moved about.
    private static bool IsModerate(double factor) => factor is 0 or (> 1e-100 and < 1e100);
}
