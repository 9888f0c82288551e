using System.Text;
using Sirkit.Requests;

namespace Sirkit.Cli;

/// <summary>The process's streams. A width is null where the stream is not a terminal.</summary>
internal sealed record Terminal(
    Func<Stream> OpenInput,
    TextWriter Output,
    TextWriter Error,
    int? OutputWidth = null,
    int? ErrorWidth = null
)
{
    public static Terminal OfProcess()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
            Console.OutputEncoding = utf8;
        return new Terminal(
            Console.OpenStandardInput,
            new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 14),
            new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true },
            Width(Console.IsOutputRedirected),
            Width(Console.IsErrorRedirected)
        );

        static int? Width(bool isRedirected)
        {
            if (isRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb")
                return null;
            return Console.WindowWidth >= 20 ? Console.WindowWidth : 80;
        }
    }

    /// <summary>Writes to standard error. The message may have several lines, and may quote a user's text.</summary>
    public void Tell(string message)
    {
        foreach (string line in message.Split('\n'))
            Error.WriteLine(Messages.Printable(line));
    }

    public void TellWritten(List<string> files)
    {
        Output.Flush();
        if (files.Count > 0)
            Tell($"Wrote {Messages.List(files)}.");
    }
}
