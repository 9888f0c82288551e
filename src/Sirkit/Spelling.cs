using System.Globalization;
using System.Text;

namespace Sirkit;

/// <summary>
/// Tells when two names differ only in case or in Unicode form, such as é as one character and as e with an accent. The command runs
/// without ICU, where string.Normalize does nothing, so the decompositions are listed here.
/// </summary>
internal static class Spelling
{
    private const char FirstHangulSyllable = '\uAC00';
    private const char LastHangulSyllable = '\uD7A3';

    private static readonly Lazy<Dictionary<char, string>> Decompositions = new(LoadDecompositions);

    /// <summary>Ignores case and Unicode form.</summary>
    public static IEqualityComparer<string> Comparer { get; } =
        EqualityComparer<string>.Create(
            (first, second) => AreAlike(first ?? "", second ?? ""),
            name => StringComparer.OrdinalIgnoreCase.GetHashCode(Decomposed(name))
        );

    public static bool AreAlike(string first, string second) =>
        Decomposed(first).Equals(Decomposed(second), StringComparison.OrdinalIgnoreCase);

    /// <summary>A form that is the same for all canonically equivalent texts. It is for comparing, not for showing.</summary>
    public static string Decomposed(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        char[] letters = [.. text.SelectMany(Decompose)];
        SortAccents(letters);
        return new string(letters);
    }

    public static bool IsAccent(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    private static string Decompose(char letter)
    {
        if (letter is < FirstHangulSyllable or > LastHangulSyllable)
            return Decompositions.Value.GetValueOrDefault(letter) ?? letter.ToString();

        // A syllable is one of 19 leading consonants, 21 vowels and 28 endings, of which the first is none.
        int syllable = letter - FirstHangulSyllable;
        string open = $"{(char)('\u1100' + syllable / (21 * 28))}{(char)('\u1161' + syllable / 28 % 21)}";
        int ending = syllable % 28;
        return ending == 0 ? open : open + (char)('\u11A7' + ending);
    }

    private static void SortAccents(Span<char> letters)
    {
        int start = 0;
        for (int end = 0; end <= letters.Length; end++)
        {
            if (end < letters.Length && IsAccent(letters[end]))
                continue;
            letters[start..end].Sort();
            start = end + 1;
        }
    }

    private static Dictionary<char, string> LoadDecompositions()
    {
        using var text = new StreamReader(typeof(Spelling).Assembly.GetManifestResourceStream("decompositions.txt")!);
        text.ReadLine();
        string[] words = text.ReadToEnd().Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return words.ToDictionary(word => word[0], word => word[1..]);
    }
}
