using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Sirkit.Requests;

namespace Sirkit.Cli.Options;

/// <summary>The command's own options, which say what to write and how to share the work. Each checks its value.</summary>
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
    public static Option<string[]> Repeated(string name, string placeholder, string description, Func<string, IEnumerable<string>> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result => Try<string[]>(name, result, () => [.. result.Tokens.SelectMany(token => parse(token.Value))]),
        };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<int?> Count(string name, string description, int most) =>
        Parsed<int?>(name, "N", description, text => ParseCount(text, most));

    public static Option<string?> OutputPath(string name, string description, params string[] extensions) =>
        Parsed<string?>(name, $"FILE{string.Join("|", extensions)}", description, path => CheckExtension(path, extensions));

    /// <summary>Takes 1e6 and 1_000_000 as well.</summary>
    public static int ParseCount(string text, int most) =>
        int.TryParse(text.Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out int count)
        && count >= 1
        && count <= most
            ? count
            : throw Must(Invariant($"a whole number from 1 to {most:N0}"), text);

    public static InputException Must(string what, string given) => new($"must be {what}, not {Messages.Quote(given)}.");

    private static string CheckExtension(string path, string[] extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
            ? path
            : throw Must($"a file name that ends in {Messages.List(extensions, "or")}", path);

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
