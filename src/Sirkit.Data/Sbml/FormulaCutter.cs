namespace Sirkit.Data.Sbml;

/// <summary>Cuts a formula that is too long or too deep for one expression of the language into parts with names.</summary>
/// <param name="name">Defines a part, and gives what stands for it.</param>
internal sealed class FormulaCutter(Func<Formula, Formula> name)
{
    // The language allows 1,000 operators and 100 levels, and an operator may take two levels: its own and its brackets'.
    private const int MostSize = 900;
    private const int MostDepth = 40;

    public Formula Fit(Formula formula)
    {
        if (Fits(formula))
            return formula;
        List<Formula> operands = [];
        foreach (var operand in formula.Operands)
            operands.Add(Fit(operand));
        bool isList = formula.Operator is Operator.Sum or Operator.Product or Operator.And or Operator.Or or Operator.Min or Operator.Max;
        var whole = Formula.Of(formula.Operator, operands);
        while (!Fits(whole))
        {
            var parts = isList ? Runs(whole.Operands).Select(run => Formula.Of(formula.Operator, run)) : whole.Operands;
            whole = Formula.Of(formula.Operator, [.. parts.Select(Named)]);
        }
        return whole;
    }

    private static bool Fits(Formula formula) => formula.Size <= MostSize && formula.Depth <= MostDepth;

    private static IEnumerable<List<Formula>> Runs(IReadOnlyList<Formula> operands)
    {
        List<Formula> run = [];
        long size = 0;
        foreach (var operand in operands)
        {
            if (run.Count > 0 && size + operand.Size > MostSize)
            {
                yield return run;
                run = [];
                size = 0;
            }
            run.Add(operand);
            size += operand.Size;
        }
        yield return run;
    }

    private Formula Named(Formula part) => part.Operands.Count == 0 ? part : name(part);
}
