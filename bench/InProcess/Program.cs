// Times one of the workloads through the library, on one thread and after a warm-up. Prints the seconds for a run,
// or for the filter the two times that FilterTiming gives.
using System.Diagnostics;
using System.Globalization;
using Sirkit.Chains;
using Sirkit.Compartments;
using Sirkit.Networks;

double size = double.Parse(args[1], CultureInfo.InvariantCulture);
long runs = long.Parse(args[2], CultureInfo.InvariantCulture);
if (args[0] == "filter")
{
    var seconds = FilterTiming.Measure(particles: (int)size, filters: (int)runs);
    Console.WriteLine($"{seconds.One} {seconds.All}");
    return;
}

Action work = args[0] switch
{
    "reed-frost" => () => new ChainEpidemic(ChainLaw.ReedFrost(2.25 / size), (long)size - 1).Simulate(runs, seed: 1, threads: 1),
    "gillespie" => Simulate(Engine.Gillespie, until: 180),
    "binomial" => Simulate(Engine.Binomial, until: 365),
    "ode" => Solve(),
    _ => OnNetwork(),
};

var warming = Stopwatch.StartNew();
while (warming.Elapsed.TotalSeconds < 1)
    work();
var clock = Stopwatch.StartNew();
work();
Console.WriteLine(clock.Elapsed.TotalSeconds / runs);

Action Simulate(Engine engine, double until)
{
    var model = CompartmentModel.Parse(File.ReadAllText("sir.epi")).With("N", size);
    return () => model.Simulate(engine, until, runs, seed: 1, new() { Threads = 1 });
}

Action Solve()
{
    var model = CompartmentModel.Parse(File.ReadAllText("seir.epi"));
    var options = new RunOptions { RelativeTolerance = 1e-8, AbsoluteTolerance = 1e-8 };
    return () =>
    {
        for (long run = 0; run < runs; run++)
            model.Run(size, options);
    };
}

Action OnNetwork()
{
    var network = DegreeDistribution.Parse("poisson(10)").Generate((int)size, seed: 1);
    return () => network.Simulate(Transmission.InContinuousTime(0.25, 1), runs, seed: 1, new() { Initial = 10, Threads = 1 });
}
