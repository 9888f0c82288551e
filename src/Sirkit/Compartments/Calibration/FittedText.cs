using System.Globalization;
using Sirkit.Compartments.Compilation;
using Sirkit.Compartments.Language;

namespace Sirkit.Compartments.Calibration;

/// <summary>A model's file with a fit's values in it.</summary>
internal static class FittedText
{
    private const string Mark = "# Fitted by Sirkit";
    private const string StepMark = Mark + " with --engine {0} --dt ";

    private static readonly Engine[] SteppedEngines = [Engine.Step, Engine.Binomial];

    /// <summary>A warning, if the file says that it was fitted as difference equations and it is now used otherwise.</summary>
    /// <param name="source">The file.</param>
    /// <param name="step">The step in use; null in continuous time.</param>
    public static IEnumerable<string> OtherEngine(SourceText source, double? step) =>
        source
            .Lines.Select(line => line.Trim())
            .Where(line =>
                SteppedEngines.Any(engine =>
                    line.StartsWith(StepLine(engine, null), StringComparison.Ordinal) && line != StepLine(engine, step)
                )
            )
            .Select(line => $"{source.Name} was fitted{line[Mark.Length..]}, and any other engine or step gives a different epidemic.");

    /// <summary>Refuses, before any work, a setting that could not be written back.</summary>
    public static void CheckSettings(ModelValues values)
    {
        foreach (var parameter in values.Model.Parameters)
        {
            if (
                values.Settings.ContainsKey(parameter.Node)
                && values.Model.SparseParameters.GetValueOrDefault(parameter.Family)?.Combinations > Shape.MostMembers
            )
            {
                throw new InputException(
                    $"`set` changes {parameter.Family}, which is too large for `save` to write out. Change its table instead."
                );
            }

            if (parameter.Bounds is not { } bounds || !values.Settings.TryGetValue(parameter.Node, out double set))
                continue;
            if (!(values.Nodes[bounds.Lower] <= set && set <= values.Nodes[bounds.Upper]))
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
        var families = model
            .Parameters.GroupBy(parameter => parameter.Family)
            .Where(family => family.Any(parameter => values.Settings.ContainsKey(parameter.Node)))
            .ToDictionary(family => family.Key, family => EveryMember(family, values));

        // What an earlier fit said of itself no longer holds.
        var kept = model.Source.Lines.Where(line => !line.TrimStart().StartsWith(Mark, StringComparison.Ordinal));
        var source = new SourceText(model.Source.Name, string.Join(model.Source.LineEnd, kept));
        return ModelRewriter.Rewrite(source, model.Indexes, families, tablePath, OpeningLines(fit));
    }

    private static double[] EveryMember(IGrouping<string, ModelParameter> family, ModelValues values)
    {
        if (!values.Model.SparseParameters.TryGetValue(family.Key, out var shape))
            return [.. family.Select(parameter => Shown(parameter, values))];
        var listed = family.ToDictionary(parameter => parameter.Name, parameter => Shown(parameter, values));
        return [.. shape.Members.Select(member => listed.GetValueOrDefault(shape.Name(family.Key, member)))];
    }

    // Ten digits are plenty, unless they would cross a bound.
    private static double Shown(ModelParameter parameter, ModelValues values)
    {
        double exact = values.Nodes[parameter.Node];
        if (parameter.Bounds is not { } bounds)
            return exact;
        double rounded = double.Parse(Invariant($"{exact:g10}"), CultureInfo.InvariantCulture);
        return values.Nodes[bounds.Lower] < rounded && rounded < values.Nodes[bounds.Upper] ? rounded : exact;
    }

    private static IEnumerable<string> OpeningLines(ModelFit fit)
    {
        var problem = fit.Problem;
        string data = Path.GetFileName(problem.Series.Name).ReplaceLineEndings(" ");
        yield return fit.Converged ? $"{Mark} to {data}." : $"{Mark} to {data}. The fit did not converge.";
        if (problem.Step is { } step)
            yield return StepLine(problem.Options.Engine, step);
        if (fit.NonIdentifiable.Length > 0)
        {
            string names = Prose.List(fit.Unidentified, most: FitProblem.MostUnknowns);
            yield return $"{Mark}, but this is one of many fits that are about as good. The data do not determine {names}.";
        }
        if (problem.Model.Start is null && problem.Alignment.Calendar?.Start is { } start)
            yield return Invariant($"start {start:yyyy-MM-dd}");
    }

    private static string StepLine(Engine engine, double? step) =>
        Invariant($"{StepMark.Replace("{0}", Prose.Hyphenated(engine), StringComparison.Ordinal)}{step}");
}
