// Solves the model on standard input for a year, over and over. Prints the seconds that one solution takes, then its compartments by day.
using System.Diagnostics;
using Sirkit.Compartments;

var model = CompartmentModel.Parse(Console.In.ReadToEnd());
var options = new RunOptions { RelativeTolerance = 1e-8, AbsoluteTolerance = 1e-8 };

// The first round is the warm-up.
double seconds = 0;
for (int round = 0; round < 2; round++)
{
    var clock = Stopwatch.StartNew();
    int solutions = 0;
    for (; clock.Elapsed.TotalSeconds < 1.5; solutions++)
        model.Run(365, options);
    seconds = clock.Elapsed.TotalSeconds / solutions;
}

Console.WriteLine(seconds);
var run = model.Run(365, options);
foreach (string name in args)
    Console.WriteLine(string.Join(' ', run.Compartment(name)));
