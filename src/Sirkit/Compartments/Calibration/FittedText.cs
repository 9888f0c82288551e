using System.Globalization;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Calibration;

/// <summary>A model's file with a fit's values in it.</summary>
internal static class FittedText
{
    private const string Mark = "# Fitted by Sirkit";
    private const string StepMark = Mark + " with --engine step --dt ";

    /// <summary>A warning, if the file says that it was fitted as difference equations and it is now used otherwise.</summary>
    /// <param name="source">The file.</param>
    /// <param name="step">The step in use; null in continuous time.</param>
    public static IEnumerable<string> OtherEngine(SourceText source, double? step) =>
        source
            .Lines.Select(line => line.Trim())
            .Where(line => line.StartsWith(StepMark, StringComparison.Ordinal) && line != StepLine(step))
            .Select(line => $"{source.Name} was fitted{line[Mark.Length..]}, and any other engine or step gives a different epidemic.");

    /// <summary>Refuses, before any work, a setting that could not be written back.</summary>
    public static void CheckSettings(ModelValues values)
    {
        foreach (var parameter in values.Model.Parameters)
        {
            if (
                parameter.Bounds is var (lower, upper)
                && values.Settings.TryGetValue(parameter.Node, out double set)
                && !(values.Nodes[lower] <= set && set <= values.Nodes[upper])
            )
            {
                throw new InputException(
                    $"`set` puts {parameter.Name} outside its bounds, so `save` could not write it back. Make it a 'param' in the model."
                );
            }
        }
    }

    /// <summary>With the estimates, whatever else was set, and the date of t = 0 if the data gave it.</summary>
    public static string Of(ModelFit fit, Func<string, string> tablePath)
    {
        var values = fit.Model.Values;
        var model = fit.Problem.Model;

        // Ten digits are plenty, unless they would cross a bound.
        double Shown(ModelParameter parameter)
        {
            double exact = values.Nodes[parameter.Node];
            double rounded = double.Parse(Invariant($"{exact:g10}"), CultureInfo.InvariantCulture);
            return parameter.Bounds is var (lower, upper) && values.Nodes[lower] < rounded && rounded < values.Nodes[upper]
                ? rounded
                : exact;
        }
        var families = model
            .Parameters.GroupBy(parameter => parameter.Family)
            .Where(family => family.Any(parameter => values.Settings.ContainsKey(parameter.Node)))
            .ToDictionary(family => family.Key, family => family.Select(Shown).ToArray());
        List<string> opening =
        [
            $"{Mark} to {Path.GetFileName(fit.Problem.Series.Name).ReplaceLineEndings(" ")}.{(fit.Converged ? "" : " The fit did not converge.")}",
        ];
        if (fit.Problem.Step is { } step)
            opening.Add(StepLine(step));
        if (fit.Open.Length > 0)
        {
            opening.Add(
                $"{Mark}, but this is one of many fits that are about as good. The data do not determine {Prose.List(fit.Unidentified, most: FitProblem.MostUnknowns)}."
            );
        }

        if (model.Start is null && fit.Problem.Alignment.Start is { } start)
            opening.Add(Invariant($"start {start:yyyy-MM-dd}"));

        // What an earlier fit said of itself no longer holds.
        var source = new SourceText(
            model.Source.Name,
            string.Join(
                model.Source.LineEnd,
                model.Source.Lines.Where(line => !line.TrimStart().StartsWith(Mark, StringComparison.Ordinal))
            )
        );
        return ModelRewriter.Rewrite(source, families, tablePath, opening);
    }

    private static string StepLine(double? step) => Invariant($"{StepMark}{step}");
}
