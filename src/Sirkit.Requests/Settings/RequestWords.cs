namespace Sirkit.Requests;

/// <summary>A request as the words of a command line, which is how a shard's part stores it.</summary>
internal static class RequestWords
{
    private const string EndOfOptions = "--";

    /// <summary>The words for some settings, in the order of the request's own.</summary>
    public static string[] Of(RequestKind kind, IEnumerable<KeyValuePair<string, string>> texts)
    {
        var given = texts.ToLookup(text => text.Key, text => text.Value);
        string[] placed = [.. kind.Settings.Where(setting => setting.IsPositional).SelectMany(setting => given[setting.Name])];
        List<string> named = [];
        foreach (var setting in kind.Settings.Where(setting => !setting.IsPositional))
        {
            string option = EndOfOptions + setting.Name.Replace('_', '-');
            foreach (string text in given[setting.Name])
                named.AddRange(setting.IsFlag ? [option] : WithValue(option, text));
        }
        string[] name = kind.Name.Split(' ');
        return Array.Exists(placed, IsOption) ? [.. name, .. named, EndOfOptions, .. placed] : [.. name, .. placed, .. named];
    }

    /// <exception cref="InputException">The words are no request's.</exception>
    public static (RequestKind Kind, List<KeyValuePair<string, string>> Texts) Read(string[] words)
    {
        var kind = KindOf(words);
        var rest = new Queue<string>(words.Skip(kind.Name.Split(' ').Length));
        var places = new Queue<Setting>(kind.Settings.Where(setting => setting.IsPositional));
        List<KeyValuePair<string, string>> texts = [];
        bool takesOptions = true;
        while (rest.TryDequeue(out string? word))
        {
            if (takesOptions && word == EndOfOptions)
                takesOptions = false;
            else if (takesOptions && SettingOf(kind, word) is { } setting)
                texts.AddRange(ValueOf(kind, setting, word, rest).Select(text => KeyValuePair.Create(setting.Name, text)));
            else
                texts.Add(new(places.TryDequeue(out var place) ? place.Name : throw Unreadable(words), word));
        }
        return (kind, texts);
    }

    private static bool IsOption(string word) => word.StartsWith(EndOfOptions, StringComparison.Ordinal);

    private static RequestKind KindOf(string[] words)
    {
        string start = string.Join(' ', words.Take(2).Select(word => word == "analyse" ? "analyze" : word)) + " ";
        return RequestKind.All.FirstOrDefault(kind => kind.IsShareable && start.StartsWith(kind.Name + " ", StringComparison.Ordinal))
            ?? throw Unreadable(words);
    }

    private static string[] WithValue(string option, string value) => IsOption(value) ? [$"{option}={value}"] : [option, value];

    private static string[] NameAndValue(string option) => option[EndOfOptions.Length..].Split(['=', ':'], 2);

    // Null for any other word, which is a value or a file's name however it starts.
    private static Setting? SettingOf(RequestKind kind, string word) =>
        IsOption(word) && kind.FindSetting(NameAndValue(word)[0].Replace('-', '_')) is { IsPositional: false } setting ? setting : null;

    // A repeatable option may stand without a value, where it has had one before.
    private static string[] ValueOf(RequestKind kind, Setting setting, string word, Queue<string> rest)
    {
        if (NameAndValue(word) is [_, { Length: > 0 } attached])
            return [attached];
        if (setting.IsFlag)
            return ["true"];
        bool hasValue = rest.TryPeek(out string? next) && next != EndOfOptions && SettingOf(kind, next) is null;
        return hasValue ? [rest.Dequeue()] : [];
    }

    private static InputException Unreadable(string[] words) =>
        new($"The parts are of {Prose.Quote(string.Join(' ', words))}, which is not a command that shards share.");
}
