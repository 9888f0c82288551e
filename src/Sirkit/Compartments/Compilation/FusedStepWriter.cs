using Sirkit.Compartments.Language;
using Sirkit.Numerics.Ode;

namespace Sirkit.Compartments.Compilation;

/// <summary>Writes the body of a <see cref="FusedStep"/> as IL. A state or a slope is an operand for each slot.</summary>
internal sealed class FusedStepWriter(ILBuilder code, CheckedModel model, Tape tape)
{
    private readonly int _size = model.Compartments.Count + model.Flows.Count;

    // Of each stage so far.
    private readonly List<Operand[]> _slopes = [];

    private Operand Time => code.Argument(2);

    private Operand Length => code.Argument(3);

    public void Write()
    {
        Operand[] start = Load(StepArray(nameof(OdeStep.Start)));
        _slopes.Add(Load(StepArray(nameof(OdeStep.StartSlope))));
        Operand[] end = TakeStages(start);
        Store(StepArray(nameof(OdeStep.End)), end);
        Store(StepArray(nameof(OdeStep.EndSlope)), _slopes[^1]);
        Store(StepArray(nameof(OdeStep.Error)), AddSlopes(null, DormandPrince.ErrorWeights));
        Store(StepArray(nameof(OdeStep.Quartic)), AddSlopes(null, DormandPrince.QuarticWeights));
        FitCubic(start, end);
    }

    // Returns the last stage's state, which is the step's end.
    private Operand[] TakeStages(Operand[] start)
    {
        Operand[] state = start;
        foreach (var (stage, weights) in DormandPrince.StageWeights.Index())
        {
            if (stage == DormandPrince.Times.Length - 1)
            {
                Store(code.Argument(5), state);
                Store(code.Argument(6), _slopes[^1]);
            }
            state = [.. AddSlopes(start, weights).Select(code.Keep)];
            Operand time = Sum(Time, Product(code.Number(DormandPrince.Times[stage]), Length));
            _slopes.Add(SlopeAt(time, state));
        }
        return state;
    }

    // As in FlowSystem.Derivative: every exit is taken off, and then every arrival added.
    private Operand[] SlopeAt(Operand time, Operand[] state)
    {
        var valueOf = code.Run(tape, time, slot => state[slot]);
        Operand[] rates = [.. model.Flows.Select(flow => flow.HasRate ? valueOf(flow.Amount) : code.Number(0))];
        Operand[] slopes = [.. model.Compartments.Select(_ => code.Number(0))];
        foreach (var (flow, rate) in model.Flows.Zip(rates).Where(each => each.First.From != Flow.Outside))
            slopes[flow.From] = Difference(slopes[flow.From], rate);
        foreach (var (flow, rate) in model.Flows.Zip(rates).Where(each => each.First.To != Flow.Outside))
            slopes[flow.To] = Sum(slopes[flow.To], rate);
        return [.. slopes.Select(code.Keep), .. rates];
    }

    // As in OdeStep.FitCubic.
    private void FitCubic(Operand[] start, Operand[] end)
    {
        Operand quadratics = StepArray(nameof(OdeStep.Quadratic));
        Operand cubics = StepArray(nameof(OdeStep.Cubic));
        for (int slot = 0; slot < _size; slot++)
        {
            Operand rise = code.Keep(Difference(end[slot], start[slot]));
            Operand quadratic = code.Keep(Difference(Product(Length, _slopes[0][slot]), rise));
            code.Store(quadratics, slot, quadratic);
            code.Store(cubics, slot, Difference(Difference(rise, Product(Length, _slopes[^1][slot])), quadratic));
        }
    }

    // The length times a weighted sum of the stages' slopes, added to a state if one is given.
    private Operand[] AddSlopes(Operand[]? state, double[] weights)
    {
        Operand[]? sums = state;
        foreach (var (stage, weight) in weights.Index().Where(each => each.Item != 0))
        {
            Operand factor = code.Keep(Product(Length, code.Number(weight)));
            var terms = _slopes[stage].Select(slope => Product(factor, slope));
            sums = sums is null ? [.. terms] : [.. sums.Zip(terms, Sum)];
        }
        return sums!;
    }

    private Operand StepArray(string name) => code.ArrayOf<OdeStep>(4, name);

    private Operand[] Load(Operand array) => [.. Enumerable.Range(0, _size).Select(slot => code.Element(array, slot))];

    private void Store(Operand array, Operand[] values)
    {
        for (int slot = 0; slot < _size; slot++)
            code.Store(array, slot, values[slot]);
    }

    private Operand Sum(Operand first, Operand second) => code.Apply(Operation.Add, first, second);

    private Operand Difference(Operand first, Operand second) => code.Apply(Operation.Subtract, first, second);

    private Operand Product(Operand first, Operand second) => code.Apply(Operation.Multiply, first, second);
}
