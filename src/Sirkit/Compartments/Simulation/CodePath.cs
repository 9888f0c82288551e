namespace Sirkit.Compartments.Simulation;

/// <summary>How random runs are advanced. The two with lanes give the same bits.</summary>
internal enum CodePath
{
    Scalar,
    Lanes,
    WideLanes,
}
