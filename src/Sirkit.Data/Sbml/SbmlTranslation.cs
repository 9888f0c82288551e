using Sirkit.Compartments;
using Sirkit.Compartments.Language;

namespace Sirkit.Data.Sbml;

/// <summary>An SBML file as the text of a model file. That text is what runs, so what is printed cannot differ from it.</summary>
internal sealed class SbmlTranslation
{
    private readonly string _file;

    /// <exception cref="InputException">The file is not good SBML, or has something that the language cannot say exactly.</exception>
    public SbmlTranslation(string xml, string file)
    {
        _file = file;
        var model = SbmlReader.Read(SbmlXml.Read(xml, file));
        new StartingValues(model).MakeConstant();
        var plan = new FlowPlan(model);
        Warnings = [.. Renamings(model.Names), .. Obstacles(plan)];
        Text = new ModelWriter(model, plan).Write(Warnings);
    }

    public string Text { get; }

    /// <summary>The text has them too, as comments.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>No model file starts as XML does.</summary>
    public static bool IsXml(string text) => text.AsSpan().TrimStart().StartsWith('<');

    public CompartmentModel Parse()
    {
        var model = CompartmentModel.ParseWith(Text, $"{_file} (translated)", new ModelFiles());
        model.Checked.Warnings.AddRange(Warnings);
        return model;
    }

    private static IEnumerable<string> Renamings(ModelNames names) =>
        names.Renamed.Select(each => $"The SBML id '{each.Id}' is a word of the model language, so here it is {each.Name}.");

    private static IEnumerable<string> Obstacles(FlowPlan plan)
    {
        if (plan.Obstacles.Count == 0)
            yield break;
        var reasons = plan.Obstacles.Select(obstacle => Invariant($"{obstacle.Reason} (line {obstacle.Source.Line} of the SBML)"));
        yield return $"Some species are variables, not compartments, since {Prose.List(reasons, most: 3)}. "
            + "Their differential equations are the file's, but they count as no people, and their reactions are never random.";
    }
}
