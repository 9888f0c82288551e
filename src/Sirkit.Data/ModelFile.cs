using Sirkit.Compartments;
using Sirkit.Compartments.Language;
using Sirkit.Data.Models;
using Sirkit.Data.Tables;

namespace Sirkit.Data;

/// <summary>Reads a model file, with the tables that it names from beside it.</summary>
public static class ModelFile
{
    /// <summary>Reads a .epi file.</summary>
    /// <exception cref="InputException">The file or one of its tables cannot be read, or the model has faults.</exception>
    public static CompartmentModel Read(string path) =>
        Read(InputFile.Load(path), Path.GetDirectoryName(path) ?? "", table => InputFile.Load(table));

    internal static CompartmentModel Read(InputFile file, string folder, Func<string, InputFile> open)
    {
        List<string> warnings = [];
        using var reader = new StreamReader(file.Open(), TextDecoder.Detect(file, null, warnings, "Save the model as plain text."));
        warnings = warnings.ConvertAll(warning => warning.Replace("give `encoding`", "save it as UTF-8", StringComparison.Ordinal));

        ModelTable ReadTable(TableRequest request) => ModelTableReader.Read(open(Path.Combine(folder, request.File)), request, warnings);
        var model = CompartmentModel.ParseWith(reader.ReadToEnd(), file.Name, new ModelFiles(ReadTable));
        model.Checked.Warnings.AddRange(warnings.Distinct());
        return model;
    }
}
