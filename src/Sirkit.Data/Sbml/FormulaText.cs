using System.Globalization;
using System.Text;

namespace Sirkit.Data.Sbml;

/// <summary>Writes a formula with only the brackets that it needs.</summary>
internal sealed class FormulaText
{
    private readonly StringBuilder _text = new();

    // From the loosest to the tightest.
    private enum Binding
    {
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Power,
        Atom,
    }

    public static string Of(Formula formula)
    {
        var writer = new FormulaText();
        writer.Write(formula, Binding.Or);
        return writer._text.ToString();
    }

    /// <summary>The shortest text that gives the same number again.</summary>
    public static string Of(double number)
    {
        if (double.IsNaN(number))
            return "(0 / 0)";
        if (double.IsInfinity(number))
            return number > 0 ? "(1 / 0)" : "(-1 / 0)";
        if (number == 0)
            return "0";
        string[] parts = number.ToString("R", CultureInfo.InvariantCulture).Split('E');
        return parts is [var digits, var exponent] ? Invariant($"{digits}e{int.Parse(exponent, CultureInfo.InvariantCulture)}") : parts[0];
    }

    private static Binding BindingOf(Formula formula) =>
        formula.Operator switch
        {
            Operator.Or => Binding.Or,
            Operator.And => Binding.And,
            Operator.Not => Binding.Not,
            _ when formula.IsComparison => Binding.Comparison,
            Operator.Sum => Binding.Sum,
            Operator.Product or Operator.Divide => Binding.Product,
            _ when formula.IsNegated => Binding.Product,
            Operator.Power => Binding.Power,
            _ => Binding.Atom,
        };

    private static string SymbolOf(Operator comparison) =>
        comparison switch
        {
            Operator.Less => " < ",
            Operator.LessOrEqual => " <= ",
            Operator.Greater => " > ",
            Operator.GreaterOrEqual => " >= ",
            Operator.Equal => " == ",
            _ => " != ",
        };

    private void Write(Formula formula, Binding least)
    {
        bool needsBrackets = BindingOf(formula) < least;
        if (needsBrackets)
            _text.Append('(');
        WriteBare(formula);
        if (needsBrackets)
            _text.Append(')');
    }

    private void WriteBare(Formula formula)
    {
        var operands = formula.Operands;
        switch (formula.Operator)
        {
            case Operator.Number:
                _text.Append(Of(formula.Number));
                break;
            case Operator.Quantity:
                _text.Append(formula.Quantity!.Name);
                break;
            case Operator.Time:
                _text.Append('t');
                break;
            case Operator.Pi:
                _text.Append("pi");
                break;
            case Operator.Sum:
                Write(operands[0], Binding.Sum);
                WriteTerms(operands.Skip(1));
                break;
            case Operator.Product:
                Write(operands[0], Binding.Product);
                WriteFactors(operands.Skip(1));
                break;
            case Operator.Divide:
                Write(operands[0], Binding.Product);
                WriteAfter(" / ", operands[1], Binding.Power);
                break;
            case Operator.Negate:
                WriteAfter("-", operands[0], Binding.Product);
                break;
            case Operator.Not:
                WriteAfter("not ", operands[0], Binding.Atom);
                break;
            case Operator.Power:
                WriteJoined("^", operands, Binding.Atom);
                break;
            case Operator.And:
                WriteJoined(" and ", operands, Binding.And);
                break;
            case Operator.Or:
                WriteJoined(" or ", operands, Binding.Not);
                break;
            case var comparison when formula.IsComparison:
                WriteJoined(SymbolOf(comparison), operands, Binding.Sum);
                break;
            default:
                _text.Append(Prose.Hyphenated(formula.Operator)).Append('(');
                WriteJoined(", ", operands, Binding.Or);
                _text.Append(')');
                break;
        }
    }

    private void WriteTerms(IEnumerable<Formula> terms)
    {
        foreach (var term in terms)
        {
            if (term.IsNegated)
                WriteAfter(" - ", -term, Binding.Product);
            else
                WriteAfter(" + ", term, Binding.Product);
        }
    }

    private void WriteFactors(IEnumerable<Formula> factors)
    {
        foreach (var factor in factors)
        {
            if (factor.Operator == Operator.Product)
                WriteFactors(factor.Operands);
            else
                WriteAfter(" * ", factor, Binding.Power);
        }
    }

    private void WriteAfter(string symbol, Formula operand, Binding least)
    {
        _text.Append(symbol);
        Write(operand, least);
    }

    private void WriteJoined(string symbol, IReadOnlyList<Formula> operands, Binding least)
    {
        Write(operands[0], least);
        for (int index = 1; index < operands.Count; index++)
            WriteAfter(symbol, operands[index], least);
    }
}
