using System.Text;
using Sirkit.Data;
using Sirkit.Households;

namespace Sirkit.Tests.Support;

internal static class Studies
{
    public static HouseholdFitOptions Quick { get; } = new() { BootstrapRuns = 0 };

    public static HouseholdStudy CommonCold => HouseholdFile.Read(Example("common-cold/chains.csv"));

    public static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name);

    public static HouseholdModel Model(string name) => HouseholdModel.All.Single(model => model.Name == name);

    public static HouseholdStudy Read(string text, HouseholdFileOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static HouseholdStudy Read(byte[] bytes, HouseholdFileOptions options = null) =>
        HouseholdFile.ReadStream(new MemoryStream(bytes), "test.csv", options);

    /// <summary>"3:1=4 3:1-1=2": each outcome with its count, in table order.</summary>
    public static string Summary(this HouseholdStudy study) =>
        string.Join(
            ' ',
            study
                .Counts.GroupBy(row => row.Outcome)
                .OrderBy(rows => rows.Key, HouseholdOutcome.Order)
                .Select(rows => $"{rows.Key}={rows.Sum(row => row.Households)}")
        );
}
