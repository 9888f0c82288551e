namespace Sirkit.Compartments.Simulation;

/// <summary>A number at both ends of a step, with its slopes there as changes over the whole step. Hermite's cubic joins them.</summary>
internal readonly record struct StepPeak(double Start, double End, double StartSlope, double EndSlope)
{
    /// <summary>The share of the step at which the cubic turns from rising to falling; 1 if it does not.</summary>
    public double Share => StartSlope > 0 && EndSlope < 0 ? Math.Clamp(Turn, 0, 1) : 1;

    private double Square => 3 * (End - Start) - 2 * StartSlope - EndSlope;

    private double Cube => StartSlope + EndSlope - 2 * (End - Start);

    private double Turn => StartSlope / (Math.Sqrt(Math.Max(0, Square * Square - 3 * Cube * StartSlope)) - Square);

    public double At(double share) => share == 1 ? End : Start + share * (StartSlope + share * (Square + share * Cube));
}
