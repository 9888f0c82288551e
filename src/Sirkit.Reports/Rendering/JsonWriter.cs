using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sirkit.Reports.Json;

namespace Sirkit.Reports.Rendering;

internal static class JsonWriter
{
    public static void Write(Report report, TextWriter output)
    {
        var json = JsonTree.ObjectOf(new ReportJson<object>(report, report.Json()));
        foreach (var (key, node) in json.Where(entry => entry.Key != "warnings"))
            RewordWithin(node, key == "not_applicable", report.Reword);
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(new TextSink(output), options))
            json.WriteTo(writer);
        output.Write('\n');
    }

    // Below the report's own warnings and findings, the messages are the texts under two keys.
    private static void RewordWithin(JsonNode? node, bool holdsMessages, Func<string, string> reword)
    {
        if (node is JsonObject named)
        {
            for (int index = 0; index < named.Count; index++)
            {
                var (key, value) = named.GetAt(index);
                if (holdsMessages && value is JsonValue text && text.TryGetValue(out string? message))
                    named.SetAt(index, reword(message));
                else
                    RewordWithin(value, key is "warnings" or "not_applicable", reword);
            }
        }
        else if (node is JsonArray items)
        {
            for (int index = 0; index < items.Count; index++)
            {
                if (holdsMessages && items[index] is JsonValue text && text.TryGetValue(out string? message))
                    items[index] = reword(message);
                else
                    RewordWithin(items[index], holdsMessages: false, reword);
            }
        }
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
            output.Write(_letters, 0, _decoder.GetChars(_bytes, 0, count, _letters, 0));
        }

        public Memory<byte> GetMemory(int sizeHint = 0) => _bytes = sizeHint > _bytes.Length ? new byte[sizeHint] : _bytes;

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
