using System.CommandLine;
using Sirkit.Cli.Options;
using Sirkit.Data.Series;
using Sirkit.Reports;
using Sirkit.Reports.Series;

namespace Sirkit.Cli.Commands;

internal sealed class DataCommand : ReportingCommand
{
    private readonly Argument<string> _data = CommonOptions.Data();
    private readonly TableFlags _table = new();

    public DataCommand()
        : base("data", "Shows how a time series is read.", "sirkit data examples/eyam/parish.csv --plot parish.svg")
    {
        Arguments.Add(_data);
        AddOptions([.. _table.All, .. OutputOptions]);
    }

    protected override Report Describe(Invocation call, IProgress<double> progress) =>
        SeriesReport.Describe(SeriesReader.Read(call.Read(call.Get(_data)), model: null, _table.Read(call), call.CancellationToken));
}
