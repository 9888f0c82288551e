using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Rendering;

internal static class JsonWriter
{
    public static string Write(Report report)
    {
        var json = report.Json();
        if (report.Seed is { } seed)
            json["seed"] = seed;
        json["findings"] = JsonShapes.List(report.Findings, finding => JsonValue.Create(finding));
        json["warnings"] = JsonShapes.List(report.Warnings, warning => JsonValue.Create(warning));

        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            json.WriteTo(writer);
        return System.Text.Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length) + "\n";
    }
}
