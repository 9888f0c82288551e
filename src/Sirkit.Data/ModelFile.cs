using System.Collections.Concurrent;
using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data.Models;
using Sirkit.Data.Sbml;
using Sirkit.Data.Tables;

namespace Sirkit.Data;

/// <summary>Reads a model file, with the tables and series that it names from beside it.</summary>
public static class ModelFile
{
    /// <summary>Reads a .epi file, or an SBML file of level 2 or 3, which is known by its content.</summary>
    /// <exception cref="InputException">The file or one of its tables cannot be read, or the model has faults.</exception>
    public static CompartmentModel Read(string path) =>
        Read(InputFile.Load(path), Path.GetDirectoryName(path) ?? "", table => InputFile.Load(table));

    internal static CompartmentModel Read(InputFile file, string folder, Func<string, InputFile> open)
    {
        List<string> warnings = [];
        string text = TextOf(file, warnings);

        // A model may be checked more than once, and must find the same files each time.
        ConcurrentDictionary<string, InputFile> opened = [];
        InputFile Open(string name) => opened.GetOrAdd(Path.Combine(folder, name), open);
        ModelTable ReadTable(TableRequest request) => ModelTableReader.Read(Open(request.File), request, warnings);
        LabelList ReadLabels(LabelsRequest request) => LabelsReader.Read(Open(request.File), request, warnings);
        var series = new ModelSeriesReader(Open, warnings);
        var model = SbmlTranslation.IsXml(text)
            ? new SbmlTranslation(text, file.Name).Parse()
            : CompartmentModel.ParseWith(text, file.Name, new ModelFiles(ReadTable, series.Read, ReadLabels));
        model.Checked.Warnings.AddRange(warnings.Distinct());
        return model;
    }

    /// <summary>An SBML file as the text of a model file, which has been checked.</summary>
    internal static (string? Title, string Text) Translate(InputFile file)
    {
        string text = TextOf(file, []);
        if (!SbmlTranslation.IsXml(text))
            throw file.Error("This is not SBML, so there is nothing to translate.");
        var translation = new SbmlTranslation(text, file.Name);
        return (translation.Parse().Checked.Title, translation.Text);
    }

    private static string TextOf(InputFile file, List<string> warnings)
    {
        List<string> found = [];
        using var reader = new StreamReader(file.Open(), TextDecoder.Detect(file, null, found, "Save the model as plain text."));
        warnings.AddRange(found.Select(warning => warning.Replace("give `encoding`", "save it as UTF-8", StringComparison.Ordinal)));
        return reader.ReadToEnd();
    }
}
