using System.Collections;
using System.Reflection;

namespace Sirkit.Requests;

/// <summary>One setting of a kind of request, for programs that build a command line, a form or a function from it.</summary>
public sealed class Setting
{
    private readonly PropertyInfo _property;
    private readonly SettingAttribute _about;

    internal Setting(PropertyInfo property, SettingAttribute about)
    {
        _property = property;
        _about = about;
        Name = NameOf(property);
        var type = property.PropertyType;
        IsCollection = type.IsInterface;
        IsDictionary = IsCollection && type.GenericTypeArguments.Length == 2;
        Form = ValueForm.Of(IsCollection ? type.GenericTypeArguments[^1] : type, about);
    }

    /// <summary>Its key in JSON, such as date_format.</summary>
    public string Name { get; }

    /// <summary>Another name that it answers to.</summary>
    public string? Alias => _about.Alias;

    /// <summary>What it does. Like a message, it may name other settings.</summary>
    public string Description => _about.Description.Replace("{choices}", Prose.List(Form.Choices, "or"), StringComparison.Ordinal);

    /// <summary>What stands for its value in a line of help, such as N.</summary>
    public string Placeholder => _about.Placeholder ?? (IsPositional ? Name.ToUpperInvariant() : Form.Placeholder);

    /// <summary>Whether it is only on or off. Its text is then "true" or "false".</summary>
    public bool IsFlag => _property.PropertyType == typeof(bool);

    /// <summary>Whether it may be given several times.</summary>
    public bool IsRepeatable => IsCollection && !_about.IsList;

    /// <summary>Whether a command line gives it by its place, and not by its name.</summary>
    public bool IsPositional => _about.IsPositional;

    /// <summary>Whether a request must have it.</summary>
    public bool IsRequired => _about.IsRequired;

    internal string Property => _property.Name;

    internal string Mention => $"`{Name}`";

    internal ValueForm Form { get; }

    internal bool IsCollection { get; }

    internal bool IsDictionary { get; }

    internal static string NameOf(PropertyInfo property) => Prose.Hyphenated(property.Name).Replace('-', '_');

    internal bool IsGivenIn(Request request) => TextsIn(request).Count > 0;

    /// <summary>Its value as a command line would give it, with a text for each time that it is given.</summary>
    internal List<string> TextsIn(Request request)
    {
        object? value = _property.GetValue(request);
        if (value is null || (IsFlag && value is false))
            return [];
        if (!IsCollection)
            return [Form.Text(value)];
        List<string> texts = [.. ((IEnumerable)value).Cast<object>().Select(ItemText)];
        return _about.IsList && texts.Count > 0 ? [string.Join(',', texts)] : texts;
    }

    /// <summary>Gives a new request its value.</summary>
    internal void Give(Request request, IReadOnlyList<string> texts) => _property.SetValue(request, Read(texts));

    private object? Read(IReadOnlyList<string> texts)
    {
        try
        {
            bool isFlagAgain = IsFlag && texts.Distinct().Count() == 1;
            if (texts.Count > 1 && !IsRepeatable && !isFlagAgain)
                throw new InputException("is given more than once.");
            if (IsDictionary)
                return ReadDictionary(texts);
            return IsCollection ? ReadList(texts) : Form.Read(texts[0]);
        }
        catch (InputException error)
        {
            throw new InputException($"{Mention} {error.Message}", error);
        }
    }

    private Array ReadList(IReadOnlyList<string> texts)
    {
        bool hasCommas = _about.IsList || Form.Choices.Count > 0;
        string[] items = [.. texts.SelectMany(text => hasCommas ? text.Split(',') : [text])];
        var values = Array.CreateInstance(_property.PropertyType.GenericTypeArguments[0], items.Length);
        for (int index = 0; index < items.Length; index++)
            values.SetValue(Form.Read(items[index]), index);
        return values;
    }

    private IDictionary ReadDictionary(IReadOnlyList<string> texts)
    {
        var type = typeof(Dictionary<,>).MakeGenericType(_property.PropertyType.GenericTypeArguments);
        var values = (IDictionary)Activator.CreateInstance(type)!;
        foreach (string text in texts)
        {
            var (name, value) = Form.Choices.Count > 0 ? SettingText.PairByLastSign(text) : SettingText.Pair(text, Placeholder);
            if (name is null)
                throw SettingText.Must($"given as {Placeholder}", text);
            if (values.Contains(name))
                throw new InputException($"gives {Prose.Quote(name)} more than once.");
            values.Add(name, Form.Read(value));
        }
        return values;
    }

    private string ItemText(object item)
    {
        if (!IsDictionary)
            return Form.Text(item);
        object? Part(string name) => item.GetType().GetProperty(name)!.GetValue(item);
        return SettingText.Of((string)Part("Key")!, Form.Text(Part("Value")));
    }
}
