using Sirkit.Data;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class ModelSeriesTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("time,d\n0,10\n4,30\n", "", 20)]
    [InlineData("time,d\n4,30\n0,10\n", ", steps", 10)]
    [InlineData("Doses given\n\nDate;D\n31.01.2021;1,5\n04.02.2021;2,5\n", "", 2)]
    [InlineData("date,d\n01/02/2021,1\n03/02/2021,3\n", ", hold, date_format = \"dd/mm/yyyy\"", 2)]
    [InlineData("since,d\n0,1\n4,3\n", ", time = since", 2)]
    [InlineData("date,d\n2021-01-01,1\n2021-02-01,2\n2021-03-01,3\n2021-04-01,4\n", ", steps", 2)]
    [InlineData("week_starting,d\n2021-01-25,1\n2021-02-01,2\n2021-02-08,3\n", ", steps", 2)]
    public void Value_StandsAtItsOwnTime(string file, string arguments, double onSecondOfFebruary)
    {
        var run = Run(file, arguments);
        Assert.Equal("", run.Error);
        Expect.Near(onSecondOfFebruary, (double)run.Json["series"]["a"]["mean"][2], 1e-12);
    }

    [Theory]
    [InlineData("time,e\n0,1\n", 2, "There is no column 'd'")]
    [InlineData("since,d\n0,1\n4,3\n", 2, "time = \"HEADER\"")]
    [InlineData("date,d\n01/02/2021,1\n03/02/2021,3\n", 2, "date_format = ")]
    [InlineData("time,place,d\n0,x,1\n0,y,2\n", 2, "'sirkit data' has")]
    [InlineData("time,d\n0,1\n1,2\n", 2, "', hold'")]
    [InlineData("time,d\n0,1\n1,\n4,2\n", 0, "If they mean 0")]
    [InlineData("week,d\n2021-W04,1\n2021-W05,2\n", 0, "last day of its period")]
    public void Doubts_AreNamed_InTheModelsOwnTerms(string file, int code, string words) => Run(file, "").Says(code, "d.csv", words);

    [Fact]
    public void EachGroup_HasItsOwnColumn()
    {
        _work["d.csv"] = "B,note,time,a\n1,x,0,10\n3,y,2,10\n";
        _work["m.epi"] = "index g = a, b\ncompartment V[g] = 0\n-> V[i] @ series(\"d.csv\", i)";
        var run = ModelFile.Read(Path.Combine(_work.Folder, "m.epi")).Run(2);
        Expect.Near(20, run.Compartment("V[a]")[2], 1e-9);
        Expect.Near(4, run.Compartment("V[b]")[2], 1e-9);
    }

    [Fact]
    public void SavedFit_FindsItsSeries_FromAnotherFolder()
    {
        _work["d.csv"] = "time,d\n0,10\n4,50\n";
        _work["cases.csv"] = "time,cases\n1,30\n2,50\n3,70\n";
        _work["m.epi"] =
            "estimate k = 1 in [0.1, 9]\ncompartment V = 0\ngiven: -> V @ k * series(\"d.csv\", d)\nobserve cases ~ poisson(new(given))";
        Directory.CreateDirectory(Path.Combine(_work.Folder, "out"));
        _work.Run("fit ~/m.epi ~/cases.csv --until 4 --seed 1 --save ~/out/f.epi --report ~/r.html").Warns();
        Expect.Relative(240, (double)_work.Run("run ~/out/f.epi --until 4 --json").Json["series"]["V"]["mean"][4], 1e-5);
    }

    private Outcome Run(string file, string arguments)
    {
        _work["d.csv"] = file;
        _work["m.epi"] = $"start 2021-01-31\noutput a = series(\"d.csv\", d{arguments})";
        return _work.Run("run ~/m.epi --until 2 --json");
    }
}
