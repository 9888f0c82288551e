namespace Sirkit.Compartments.Language;

/// <summary>column(NAME), by which an observation reads another column of its row.</summary>
internal static class ColumnBinder
{
    public static int Bind(CheckedModel model, CallSyntax call)
    {
        string name = call.Arguments switch
        {
            [{ Name: null, From: null, Value: NameSyntax { Subscripts: [] } plain }] => plain.Name.Text,
            [{ Name: null, From: null, Value: LiteralSyntax { Token.Kind: TokenKind.Text } quoted }] => quoted.Token.Text,
            _ => throw new ModelError(
                call.Place,
                "column() takes the name of a column of the data, as in column(tests) or column(\"all tests\")."
            ),
        };
        if (!model.DataColumns.Contains(name))
            model.DataColumns.Add(name);
        return model.Graph.Add(Operation.Column, model.DataColumns.IndexOf(name));
    }

    /// <summary>The columns that some expressions read.</summary>
    public static (int Node, string Name)[] ReadBy(CheckedModel model, IEnumerable<int> expressions)
    {
        var graph = model.Graph;
        var ofRow = graph.Needed(expressions, node => graph.DependenceOf(node).HasFlag(Dependence.Report));
        return [.. ofRow.Where(node => graph[node].Operation == Operation.Column).Select(node => (node, model.DataColumns[graph[node].A]))];
    }

    /// <summary>What to say of an expression outside an observation; null if it reads no column.</summary>
    public static string? Misuse(CheckedModel model, int expression) =>
        ReadBy(model, [expression]).Length > 0
            ? "column() reads the row that is observed, so only 'observe' can use it. For values that drive the model, use series()."
            : null;
}
