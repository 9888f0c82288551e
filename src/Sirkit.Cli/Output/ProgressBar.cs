using Spectre.Console;

namespace Sirkit.Cli.Output;

/// <summary>A bar on standard error, drawn only on a terminal and only once the work has lasted long enough to need one.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private readonly ManualResetEventSlim _finished = new();
    private readonly Thread? _drawing;
    private volatile float _done;

    public ProgressBar(Terminal terminal)
    {
        if (terminal.ErrorWidth is null)
            return;
        _drawing = new Thread(() =>
        {
            if (!_finished.Wait(500))
                Draw(terminal);
        })
        {
            IsBackground = true,
        };
        _drawing.Start();
    }

    public void Report(double value) => _done = (float)value;

    public void Dispose()
    {
        _finished.Set();
        _drawing?.Join();
        _finished.Dispose();
    }

    private static IAnsiConsole ConsoleOn(Terminal terminal)
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        console.Profile.Width = terminal.ErrorWidth!.Value;
        console.Profile.Height = 100;
        return console;
    }

    private void Draw(Terminal terminal) =>
        ConsoleOn(terminal)
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask("Working", maxValue: 1);
                do task.Value = Math.Max(task.Value, _done);
                while (!_finished.Wait(100));
            });
}
