namespace Sirkit.Data.Sbml;

/// <summary>What can be told of an event's trigger without running the model.</summary>
internal static class Triggers
{
    private const int LargestTold = 100;

    /// <summary>Whether it is false at t = 0 whatever the parameters are.</summary>
    public static bool IsSurelyFalseAtStart(Formula trigger)
    {
        if (trigger.Operator == Operator.And)
            return trigger.Operands.Any(IsSurelyFalseAtStart);
        return !trigger.Quantities().Any() && Arithmetic.AtStart(trigger) == 0;
    }

    /// <summary>The time in a trigger such as t >= 5; null for any other, and for one that may hold from the start.</summary>
    public static double? FixedTime(Formula trigger) =>
        Ordered(trigger) is ({ Operator: Operator.Time }, { Operator: Operator.Number, Number: > 0 } time) ? time.Number : null;

    /// <summary>A description of each thing that can set the event off. Events that share one can fire at the same instant.</summary>
    public static IEnumerable<string> Occasions(SbmlEvent each, EventReach reach)
    {
        if (each.MayFireAtStart && !IsSurelyFalseAtStart(each.Trigger))
            yield return "the start";
        Stack<Formula> waiting = new([each.Trigger]);
        while (waiting.TryPop(out var condition))
        {
            if (condition.Operator is not (Operator.And or Operator.Or))
            {
                if (Dependencies.Varies(condition))
                    yield return Occasion(condition, reach);
                continue;
            }
            foreach (var operand in condition.Operands)
                waiting.Push(operand);
        }
    }

    // What an event sets can leap over several thresholds at once.
    private static string Occasion(Formula condition, EventReach reach)
    {
        if (condition is { Operator: Operator.Equal, Operands: [var left, var right] })
            return left.Operator == Operator.Time ? $"t passes {Told(right)}" : $"{Told(left)} is {Told(right)}";
        if (Ordered(condition) is not var (greater, lesser))
            return Told(condition);
        if (reach.Changes(greater))
            return $"{Told(greater)} rises";
        return reach.Changes(lesser) ? $"{Told(lesser)} falls" : $"{Told(greater)} passes {Told(lesser)}";
    }

    private static string Told(Formula formula)
    {
        if (!Dependencies.Varies(formula))
            return FormulaText.Of(Arithmetic.AtStart(formula));
        return formula.Size > LargestTold ? "a long formula" : FormulaText.Of(formula);
    }

    private static (Formula Greater, Formula Lesser)? Ordered(Formula condition) =>
        condition.Operator switch
        {
            Operator.Greater or Operator.GreaterOrEqual => (condition.Operands[0], condition.Operands[1]),
            Operator.Less or Operator.LessOrEqual => (condition.Operands[1], condition.Operands[0]),
            _ => null,
        };
}
