using System.Runtime.InteropServices;

namespace Sirkit;

/// <summary>Numbers texts from 0 as they are first met, and makes a string only of a new one.</summary>
internal sealed class TextCodes
{
    private readonly Dictionary<string, int> _codes = [];
    private readonly List<string> _texts = [];

    public IReadOnlyList<string> Texts => _texts;

    public int CodeOf(ReadOnlySpan<char> text)
    {
        ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _codes.GetAlternateLookup<ReadOnlySpan<char>>(),
            text,
            out bool known
        );
        if (!known)
        {
            code = _texts.Count;
            _texts.Add(text.ToString());
        }
        return code;
    }
}
