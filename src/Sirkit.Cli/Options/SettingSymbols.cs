using System.CommandLine;
using System.CommandLine.Parsing;
using Sirkit.Requests;

namespace Sirkit.Cli.Options;

/// <summary>A request's settings as a command's arguments and options. They hold only text, which the library reads.</summary>
internal sealed class SettingSymbols(RequestKind kind)
{
    private readonly List<(Setting Setting, Symbol Symbol)> _symbols = [];

    public void AddTo(Command command)
    {
        foreach (var setting in kind.Settings)
        {
            Symbol symbol = setting.IsPositional ? ArgumentFor(setting) : OptionFor(setting);
            symbol.Description = OptionNames.In(setting.Description);
            _symbols.Add((setting, symbol));
            if (symbol is Option option)
                command.Options.Add(option);
            else
                command.Arguments.Add((Argument)symbol);
        }
    }

    /// <summary>Each setting's name, with each text that was given for it.</summary>
    public IEnumerable<KeyValuePair<string, string>> Texts(ParseResult parsed)
    {
        foreach (var (setting, symbol) in _symbols)
        {
            var given = parsed.GetResult(symbol);
            if (setting.IsFlag && given is OptionResult { Implicit: false })
                yield return new(setting.Name, "true");
            foreach (var token in given?.Tokens ?? [])
                yield return new(setting.Name, token.Value);
        }
    }

    /// <exception cref="InputException">A value does not suit its option.</exception>
    public Request Read(ParseResult parsed)
    {
        try
        {
            return kind.FromText(Texts(parsed));
        }
        catch (InputException error)
        {
            throw Usage.Error(parsed.CommandResult, error.Message);
        }
    }

    private static Argument ArgumentFor(Setting setting)
    {
        if (setting.IsRepeatable)
            return new Argument<string[]>(setting.Placeholder) { Arity = ArgumentArity.OneOrMore };
        return new Argument<string>(setting.Placeholder)
        {
            Arity = setting.IsRequired ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
        };
    }

    private static Option OptionFor(Setting setting)
    {
        string name = OptionNames.Of(setting.Name);
        if (setting.IsFlag)
            return new Option<bool>(name) { Arity = ArgumentArity.Zero };
        Option option = setting.IsRepeatable
            ? new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore }
            : new Option<string>(name) { Arity = ArgumentArity.ExactlyOne };
        option.HelpName = setting.Placeholder;
        if (setting.Alias is { } alias)
            option.Aliases.Add(OptionNames.Of(alias));
        return option;
    }
}
