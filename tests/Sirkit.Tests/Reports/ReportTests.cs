using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Sirkit.Households;
using Sirkit.Reports;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Reports;

public sealed partial class ReportTests : IDisposable
{
    private const string Hostile =
        "g,size,cases,households\n<script>[red]&,3,1,9\n<script>[red]&,3,2,4\n=1+1,3,1,7\n=1+1,3,3,2\n東京\u001b[2J,3,2,5\n東京\u001b[2J,3,1,5";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void Html_IsOnePageWithChartsAndProvenance()
    {
        _work.Run("households fit examples/common-cold/chains.csv --seed 42 --report ~/cold.html");
        string page = _work["cold.html"];
        Assert.All(["0.106 to 0.127", "Profile likelihood", "Observed", "--seed 42", "SHA-256", "q3 rests on"], words =>
            Assert.Contains(words, page, StringComparison.Ordinal)
        );
        Assert.DoesNotMatch("<script|<link|src=|NaN", page);
        var ids = Ids().Matches(page).Select(id => id.Value).ToList();
        Assert.Equal(ids.Distinct(), ids);
    }

    [Fact]
    public void UsersText_StaysText_Everywhere()
    {
        var run = _work.Run("households fit - --model reed-frost --by g --report ~/r.html --out ~/t.csv --plot ~/p.svg", Hostile);
        Assert.Contains("<script>[red]&", run.Output, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', run.Output + run.Error);
        Assert.DoesNotContain("<script>", _work["r.html"], StringComparison.Ordinal);
        Assert.Contains("\n'=1+1,", _work["t.csv"], StringComparison.Ordinal);
        var labels = XElement
            .Parse(_work["p.svg"])
            .Descendants()
            .Where(element => element.Name.LocalName == "text")
            .Select(text => text.Value)
            .ToList();
        Assert.Contains("<script>[red]&", labels);
        Assert.Contains("東京 [2J", labels);
    }

    [Fact]
    public void Report_IsTheSameInAnyLocale()
    {
        static string[] Write()
        {
            var report = HouseholdReport.Describe(Studies.CommonCold.Compare([HouseholdModel.RandomInfectiousness], Studies.Quick));
            return [report.ToText(), report.ToJson(), report.ToCsv(), report.ToHtml()];
        }
        string[] plain = Write();
        var (before, foreign) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (foreign.NumberFormat.NumberDecimalSeparator, foreign.NumberFormat.NumberGroupSeparator, foreign.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "−"
        );
        try
        {
            CultureInfo.CurrentCulture = foreign;
            Assert.Equal(plain, Write());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("households fit -", "size,cases,households\n4,1,20")]
    [InlineData("households fit -", "size,cases,households\n4,4,20\n4,1,3")]
    [InlineData("households fit - --covariate g", "g,size,cases,households\na,4,1,20\nb,4,1,10\nb,4,3,5")]
    [InlineData("households fit - --model general", "chain,size,households\n2,4,9")]
    [InlineData("households fit - --model reed-frost", "chain,size,households\n1,40,9\n1-3-9-4,40,1")]
    [InlineData("households timing examples/pairs/intervals.csv --design fixed --latent shifted-exponential", "")]
    [InlineData("households simulate --p 0 --size 3 --households 1", "")]
    [InlineData("households simulate --p 0.2 --size 3 --households 20 --runs 1", "")]
    [InlineData("chain exact --susceptible 0 --p 0.5", "")]
    [InlineData("chain exact --susceptible 30 --p 1 --matrix", "")]
    [InlineData("chain exact --susceptible 3 --p 1 --model sis", "")]
    [InlineData("chain exact --susceptible 30 --p 0.1 --model sis --generations 4", "")]
    [InlineData("chain exact --susceptible 30 --infectious 1e11 --p 1e-12", "")]
    [InlineData("chain exact --sweep susceptible=0,5 --sweep p=0,1 --size-only", "")]
    [InlineData("chain simulate --susceptible 30 --p 0 --runs 1", "")]
    [InlineData("chain simulate --susceptible 30 --p 0.2 --model sis --runs 20", "")]
    [InlineData("chain simulate --population 1e12 --p 2e-12 --runs 200", "")]
    [InlineData("run - --until 3", "compartment X = 0")]
    [InlineData("run - --until 0.5 --sweep k=0,1", "param k = 1\ncompartment X = 1\nX -> @ k * X\nstart 9999-12-31")]
    [InlineData("run regions --until 900 --scenario all", "")]
    [InlineData("run - --until 3 --engine gillespie --runs 1", "compartment X = 0")]
    [InlineData("run - --until 0.5 --engine binomial --runs 1", "compartment X = 0\ninfected X\nstart 2024-01-01")]
    [InlineData("run - --until 9 --engine dtmc --sweep k=0,1", "param k = 1\ncompartment X = 3\ninfected X\nX -> @ k * X")]
    [InlineData("run regions --until 300 --engine binomial --runs 9 --scenario all", "")]
    [InlineData("run seaihrd-daily --until 30 --engine gillespie --runs 2", "")]
    [InlineData("exact - --until 2", "compartment X = 0")]
    [InlineData("exact - --sweep k=0,1", "param k = 1\ncompartment X = 3\ninfected X\nX -> @ k * X")]
    [InlineData("exact examples/models/ward.epi --sweep beds=10,100,10000", "")]
    [InlineData("exact examples/models/ward.epi --scenario all", "")]
    [InlineData("exact examples/models/ward.epi --scenario all --until 1e6 --every 1e4 --dt 0.1", "")]
    [InlineData("analyze -", "compartment X = 0")]
    [InlineData("analyze -", "compartment S = 9, I = 0\ninfected I\nS -> I @ S * I\nI -> S @ I")]
    [InlineData("analyze sir --set beta=0", "")]
    [InlineData("analyze sis --sweep beta=1e-4:4e-4:4", "")]
    [InlineData("analyze seaihrd-daily", "")]
    [InlineData("network analyze --degrees fixed(0)", "")]
    [InlineData("network analyze --degrees fixed(2)", "")]
    [InlineData("network analyze --degrees fixed(3) --transmissibility 0.5", "")]
    [InlineData("network analyze --edges - --rate 0 --recovery 1 --immune 1 --runs 20", "a b\nc")]
    [InlineData("network analyze --degrees poisson(3) --sweep transmissibility=0,1 --sweep immune=0%,90%", "")]
    [InlineData("network simulate --degrees fixed(0) --nodes 1 --transmissibility 1 --runs 1", "")]
    [InlineData("network simulate --degrees fixed(3) --nodes 9 --recovery 1 --sweep rate=0,5 --until 0.1", "")]
    [InlineData("network generate --degrees fixed(0) --nodes 2", "")]
    public void EdgeCases_DrawEveryChart_WithoutNaN(string command, string input)
    {
        var run = _work.Run(command + " --report ~/r.html --out ~/t.csv --plot ~/p.png", input);
        Assert.True(run.Code == 0, run.Error);
        Assert.DoesNotMatch("NaN|Infinity|∞", run.Output + _work["r.html"] + _work["t.csv"] + _work.Run(command + " --json", input).Json);
        Assert.Equal("PNG", _work["p.png"][1..4]);
    }

    [GeneratedRegex(" id=\"[^\"]+\"")]
    private static partial Regex Ids();
}
