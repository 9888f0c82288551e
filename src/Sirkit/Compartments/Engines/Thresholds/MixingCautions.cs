using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Engines.Thresholds;

/// <summary>Only rates are mixed on a threshold. This warns of anything else that reads one on which a run has stayed.</summary>
internal static class MixingCautions
{
    /// <param name="model">The model.</param>
    /// <param name="firstMixed">When the run first stayed on each surface.</param>
    public static IEnumerable<string> Of(CheckedModel model, IEnumerable<KeyValuePair<Surface, double>> firstMixed) =>
        firstMixed
            .SelectMany(each => Of(model, each.Key, each.Value).Select(text => (each.Key.Place.Line, Text: text)))
            .DistinctBy(each => each.Line)
            .Select(each => each.Text);

    private static IEnumerable<string> Of(CheckedModel model, Surface surface, double time)
    {
        var graph = model.Graph;
        bool Reads(IEnumerable<int> expressions, Func<Node, bool> counts) =>
            graph
                .Needed(expressions, node => !graph.IsConstant(node))
                .Exists(node => model.Thresholds.GetValueOrDefault(node)?.Level == surface.Level && counts(graph[node]));
        string[] shown =
        [
            .. model.Quantities.Where(quantity => Reads([quantity.Node], _ => true)).Select(quantity => quantity.Family).Distinct(),
            .. model
                .Observations.Where(observation => Reads(observation.Law.Arguments, _ => true))
                .Select(observation => Prose.Quote(observation.Column)),
        ];
        var strict = model.Triggers.Find(trigger => Reads([trigger.Next], node => node.Operation == Operation.Less));
        string stays = Invariant(
            $"From t = {time:g6} the run stays on the threshold of line {surface.Place.Line}, mixing the rates on its two sides."
        );
        if (shown.Length > 0)
            yield return $"{stays} {Prose.List(shown)} then shows one side only, and is wrong for the mixture. Use the flow itself, or new(flow).";
        if (strict is not null)
            yield return Invariant($"{stays} A < or > on line {strict.Place.Line} does not hold there; write <= or >= if it should.");
    }
}
