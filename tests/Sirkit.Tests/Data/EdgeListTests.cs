using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class EdgeListTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("1,2\n2,3\n3,1\n3,4", "")]
    [InlineData("# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n3\t4\n2\t1\n4\t4", "")]
    [InlineData("1 2 {'weight': 1, 'kind': 2}\n2 3 {}\n3   1 {}\n3 4 {}", "")]
    [InlineData("\"Ann Lee\" Bo\nBo Cy\nCy \"Ann Lee\"\nCy Di", "")]
    [InlineData("Contacts in May\n\nminutes;From;To\n1,5;Ann Lee;Bo\n2;Bo;Cy\n3;Cy;Ann Lee\n4;Cy;Di", "")]
    [InlineData("i,j\n1,2\n2,3\n3,1\n3,4", "")]
    [InlineData("who,whom\na,b\nb,c\nc,a\nc,d", "--header yes")]
    [InlineData("20 a b\n40 b c\n60 c a\n80 c d", "--column source=2 --column target=3")]
    [InlineData("source,target,day\na,b,1\nb,c,1\nc,a,1\nc,d,1\nd,e,2", "--where day=1")]
    public void EveryForm_GivesTheSameKite(string text, string options)
    {
        var json = _work.Run($"network analyze --edges - --runs 1 --json {options}", text).Json;
        Assert.Equal((4, 4, 0.6), ((int)json["nodes"], (int)json["edges"], (double)json["measured"]["clustering"]));
    }

    [Theory]
    [InlineData("who,whom\na,b\nb,c", "--header yes")]
    [InlineData("a,b\nb,NA\nb,a", "a name is missing")]
    [InlineData("Ann,Bo\nann,Bo", "differ only in case")]
    [InlineData("a,b\nb,a\na,a", "1 loop and 1 repeated edge")]
    public void Doubts_AreWarnedOf(string text, string words) =>
        Assert.Contains(words, _work.Run("network analyze --edges - --runs 1", text).Error, StringComparison.Ordinal);

    [Fact]
    public void Generated_ReadsBackWhole_AndSpreadsAlike()
    {
        var made = _work.Run("network generate --degrees poisson(1.5) --nodes 200 --seed 1 --json --out ~/edges.csv").Json;
        const string spread = " --transmissibility 1 --first 7 --first 8 --runs 1 --seed 1 --json";
        var (read, drawn) = (_work.Run("network simulate --edges ~/edges.csv" + spread).Json, _work.Run("network simulate --degrees poisson(1.5) --nodes 200" + spread).Json);
        Assert.Equal((200, (int)made["edges"]), ((int)read["nodes"], (int)read["edges"]));
        Assert.Equal(drawn["series"].ToJsonString(), read["series"].ToJsonString());
    }
}
