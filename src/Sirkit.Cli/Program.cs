using System.Runtime.InteropServices;
using Sirkit.Cli;
using Sirkit.Cli.Output;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
using var quit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop);
return Application.Run(args, Terminal.OfProcess(), stop.Token);

// Work that is waiting for input never sees the token, so after a moment's grace the process ends regardless.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    stop.Cancel();
    Task.Delay(1000).ContinueWith(_ => OutputFiles.AbandonAndExit(Application.Interrupted), TaskScheduler.Default);
}
