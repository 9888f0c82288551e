using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sirkit.Reports.Description;

namespace Sirkit.Reports.Rendering;

internal static class JsonWriter
{
    public static void Write(Report report, TextWriter output)
    {
        var json = report.Json();
        if (report.Scenario is { } scenario)
            json["scenario"] = scenario;
        if (report.Seed is { } seed)
            json["seed"] = seed;
        json["findings"] = JsonShapes.List(report.Findings, finding => JsonValue.Create(finding));
        json["warnings"] = JsonShapes.List(report.Warnings, warning => JsonValue.Create(warning));

        using (
            var writer = new Utf8JsonWriter(
                new TextSink(output),
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteTo(writer);
        }

        output.Write('\n');
    }

    // Passes the bytes on as they come, so that a large result is never held as one string.
    private sealed class TextSink(TextWriter output) : IBufferWriter<byte>
    {
        private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
        private byte[] _bytes = new byte[1 << 14];
        private char[] _letters = [];

        public void Advance(int count)
        {
            if (_letters.Length <= _bytes.Length)
                _letters = new char[_bytes.Length + 2];
            output.Write(SettingMentions.AsOptions(new string(_letters, 0, _decoder.GetChars(_bytes, 0, count, _letters, 0))));
        }

        public Memory<byte> GetMemory(int sizeHint = 0) => _bytes = sizeHint > _bytes.Length ? new byte[sizeHint] : _bytes;

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
