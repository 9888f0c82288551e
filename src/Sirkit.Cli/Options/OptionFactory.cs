using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Sirkit.Cli.Options;

/// <summary>Options that check their own values, so that every error names the option and says what it takes.</summary>
internal static class OptionFactory
{
    /// <summary>An option whose parser throws <see cref="InputException"/> with what the option must be.</summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string description, Func<string, T> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Try(name, result, () => parse(result.Tokens[0].Value)),
        };

    /// <summary>An option that may be given several times; absent, it is empty.</summary>
    public static Option<T[]> Repeated<T>(string name, string placeholder, string description, Func<string, IEnumerable<T>> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result => Try<T[]>(name, result, () => [.. result.Tokens.SelectMany(token => parse(token.Value))]),
        };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, text => text);

    public static Option<double?> Number(string name, string description, double least, double most) =>
        Parsed<double?>(name, "X", description, text => ParseNumber(text, least, most));

    public static Option<long?> Whole(string name, string description, long least, long most) =>
        Parsed<long?>(name, "N", description, text => ParseWhole(text, least, most));

    /// <summary>An option that takes one of an enumeration's names, written in lower case with hyphens.</summary>
    public static Option<T?> Choice<T>(string name, string description, T? except = null)
        where T : struct, Enum =>
        Parsed<T?>(name, "NAME", description, text =>
            Choose(text, [.. Enum.GetValues<T>().Where(value => !value.Equals(except))], value => Prose.Hyphenated(value))
        );

    public static Option<string?> OutputPath(string name, string description, params string[] extensions) =>
        Parsed<string?>(name, $"FILE{string.Join("|", extensions)}", description, path =>
            extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                ? path
                : throw Must($"a file name that ends in {Prose.List(extensions, "or")}", path)
        );

    public static T Choose<T>(string text, IReadOnlyList<T> choices, Func<T, string> nameOf)
    {
        string[] names = [.. choices.Select(nameOf)];
        int index = Array.FindIndex(names, name => name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? choices[index] : throw Must(Prose.List(names, "or", most: 20), text, Prose.Suggest(text, names, quoted: false));
    }

    public static double ParseNumber(string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most
            ? number
            : throw Must(
                most == double.MaxValue ? Invariant($"a number of at least {least}") : Invariant($"a number from {least} to {most}"),
                text
            );

    /// <summary>Takes 1e6 and 1_000_000 as well.</summary>
    public static long ParseWhole(string text, long least, long most) =>
        decimal.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out decimal number
        )
        && decimal.IsInteger(number)
        && number >= least
        && number <= most
            ? (long)number
            : throw Must($"a whole number from {Prose.Count(least)} to {Prose.Count(most)}", text);

    public static KeyValuePair<string, string> ParsePair(string text, string form) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value]
            ? new(name, value)
            : throw Must($"given as {form}", text);

    public static InputException Must(string what, string given, string hint = "") =>
        new($"must be {what}, not {Prose.Quote(given)}.{hint}");

    private static T? Try<T>(string name, ArgumentResult result, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (InputException error)
        {
            result.AddError($"{name} {error.Message}");
            return default;
        }
    }
}
