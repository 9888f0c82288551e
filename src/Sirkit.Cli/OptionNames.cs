using Sirkit.Requests;

namespace Sirkit.Cli;

/// <summary>The command's spelling of settings.</summary>
internal static class OptionNames
{
    /// <summary>date_format is --date-format.</summary>
    public static string Of(string setting) => "--" + setting.Replace('_', '-');

    /// <summary>One of the library's messages, with its settings as options.</summary>
    public static string In(string message) => Messages.Respell(message, (name, value) => value is null ? Of(name) : $"{Of(name)} {value}");
}
