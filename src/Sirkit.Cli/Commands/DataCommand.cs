using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Series;

namespace Sirkit.Cli.Commands;

internal sealed class DataCommand : ReportingCommand
{
    private readonly Argument<string> _data = CommonOptions.Data();
    private readonly SeriesFlags _series = new();

    public DataCommand()
        : base("data", "Shows how a time series is read, and reshapes it.", "sirkit data examples/eyam/parish.csv --plot parish.svg")
    {
        Arguments.Add(_data);
        AddOptions([.. _series.All, .. OutputOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress) =>
        SeriesReport.Describe(SeriesReader.Read(call.Read(call.Get(_data)), model: null, _series.Read(call), call.CancellationToken));
}
