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
    [InlineData("source,target\na,b\nb,c\nc,a\n\"# 4\",c", "")]
    [InlineData("a b\nb c\n# c b d\nc a\n\"% 4\" c", "")]
    [InlineData("i,j\n1,2\n2,3\n3,1\n3,4", "")]
    [InlineData("who,whom\na,b\nb,c\nc,a\nc,d", "--header yes")]
    [InlineData("20 a b\n40 b c\n60 c a\n80 c d", "--column source=2 --column target=3")]
    [InlineData("source,target,day\na,b,1\nb,c,1\nc,a,1\nc,d,1\nd,e,2", "--where day=1")]
    [InlineData("\"from\" \"to\"\n\"1\" a b\n\"2\" b c\n\"3\" c a\n\"4\" c d", "")]
    [InlineData(",0,1\n0,11,12\n1,12,13\n2,13,11\n3,13,14", "")]
    [InlineData("source,target\n1,2.0\n2,3.0\n3,1.0\n3,4.0", "")]
    [InlineData("1 2\n2\t3\n3\t1\n3\t4", "")]
    [InlineData("a b 0,5\nb c 1,5\nc a 0,5\nc d 2,5", "")]
    [InlineData("20 1 2\n20 2 3\n40 3 1\n60 3 4\n60 1 2", "")]
    [InlineData("20\ta\tb\t1A\t1B\n40\tb\tc\t1B\t1A\n60\tc\ta\t1A\t1A\n80\tc\td\t1A\t1B", "")]
    [InlineData("t i j\n1 1 2\n2 2 3\n3 3 1\n4 3 4", "")]
    [InlineData("when,a,b\n2024-05-01 10:00,1,2\n2024-05-01 10:01,2,3\n2024-05-02 09:00,3,1\n2024-05-02 09:00,3,4", "")]
    [InlineData("1 2 3\n1 3 2\n2 3 1\n3 4 2", "")]
    [InlineData("#Nodes: 4\n#a comment\n1 2\n2 3\n%another one\n3 1\n3 4", "")]
    [InlineData("#a,#b\n#b,#c\n#c,#a\n#c,#d", "")]
    [InlineData("from,to,minutes\na,b,5\nb,c,5\nc,a,5\nc,d,5\nTotal,,20", "")]
    [InlineData("a,b\nb,c\nc,a\nc,d\nTotal,4", "")]
    [InlineData("4 4\n0 1\n1 2\n2 0\n2 3", "")]
    [InlineData("4 4 4\n1 2\n2 3\n3 1\n3 4", "")]
    [InlineData("4\n0 1\n1 2\n2 0\n2 3", "")]
    [InlineData("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (0, 0) {}\n(1, 1) (2, 1) {}", "")]
    [InlineData("(0, 0),(0, 1)\n(0, 1),(1, 1)\n(1, 1),(0, 0)\n(1, 1),(2, 1)", "")]
    [InlineData("1.00e+00 2.00e+00\n2.00e+00 3.00e+00\n3.00e+00 1.00e+00\n3.00e+00 4.00e+00", "")]
    [InlineData("1 2 1\n2 3 1\n3 1 1\n3 4 1\n4 5 2", "--where 3=1")]
    [InlineData("id,name,setting\n1,2,home\n2,3,work\n3,1,home\n3,4,school", "")]
    [InlineData("t,day,i,j\n20,1,1,2\n40,1,2,3\n60,2,3,1\n80,2,3,4", "")]
    [InlineData("20 1 2\n20 2 3\n40 3 1\n60 3 4\nSource: a survey", "")]
    [InlineData("05:20:00,1,2\n05:21:00,2,3\n05:22:00,3,1\n05:22:00,3,4", "")]
    [InlineData("2019-06-13 05:20 1 2\n2019-06-13 05:21 2 3\n2019-06-14 05:22 3 1\n2019-06-14 05:22 3 4", "")]
    [InlineData("4\n4\n0 1\n1 2\n2 0\n2 3", "")]
    [InlineData("4 4\n0 1\n1 0\n1 2\n2 1\n2 0\n0 2\n2 3\n3 2", "")]
    public void EveryForm_GivesTheSameKite(string text, string options)
    {
        var json = _work.Run($"network analyze --edges - --runs 1 --json {options}", text).Json;
        Assert.Equal((4, 4, 0.6), ((int)json["nodes"], (int)json["edges"], (double)json["measured"]["clustering"]));
    }

    [Theory]
    [InlineData("who,whom\na,b\nb,c", "--header yes")]
    [InlineData("a,b\nb,NA\nb,a", "a name is missing")]
    [InlineData("a,b\nunknown,b\nb,a", "a name is missing")]
    [InlineData("a,b\n# 3,b\nb,a", "as a comment")]
    [InlineData("Ann,Bo\nann,Bo", "differ only in case")]
    [InlineData("a,b\nb,a\na,a", "1 loop and 1 repeated edge")]
    [InlineData("20 1 2\n40 2 3", "taken from columns 2 and 3")]
    [InlineData("0,1\n11,12\n12,13", "--header yes")]
    [InlineData("a b c d e\nb c\nc d", "error: standard input: The lines differ in length")]
    [InlineData("id,name,setting\n1,Ann,home\n1,Bo,work\n2,Cy,home", "taken from columns 1 and 2")]
    [InlineData(",A,B,C\nA,,1,1\nB,1,,\nC,1,,", "read as an adjacency matrix of 3 people")]
    [InlineData("0 2\n1 {}\n2 {}\n1 0", "error: standard input: This seems to be a multiline")]
    [InlineData("0,1,1\n1,0,0\n1,0,0", "read as an adjacency matrix of 3 people")]
    [InlineData("graph G {\na -- b\n}", "error: standard input: This seems to be in the format DOT")]
    [InlineData("degree,nodes\n1,2\n2,3", "--degrees")]
    [InlineData("source,target,minutes\na,b,600\nb,c,0", "Not used: 'minutes'")]
    [InlineData("a b {'weight': 2}\nb c {'weight': 0}", "Not used: column 3")]
    [InlineData("Source,Target,Type\na,b,Directed\nc,b,Directed", "direction is ignored")]
    [InlineData("# Directed graph (each unordered pair of nodes is saved once)\n1 2\n2 3", "direction is ignored")]
    [InlineData("% bip unweighted\n1 1\n1 2\n2 1", "bipartite")]
    [InlineData("6 3\n1 2\n2 3\n3 4", "--nodes 6")]
    [InlineData("Zoë,Bo\nZoe\u0308,Bo", "Unicode form")]
    [InlineData("0.0e+00 2.5e+00 1.0e+00\n2.5e+00 0.0e+00 0.0e+00\n1.0e+00 0.0e+00 0.0e+00", "an adjacency matrix")]
    [InlineData("1 1 0\n1 1 1\n0 1 1", "an adjacency matrix")]
    [InlineData("[[0 1 0]\n [1 0 1]\n [0 1 0]]", "an adjacency matrix")]
    [InlineData("a,b,c\n0,1,0\n1,0,1\n0,1,0", "an adjacency matrix")]
    public void Doubts_AreWarnedOfOrRefused(string text, string words) =>
        Assert.Contains(words, _work.Run("network analyze --edges - --runs 1", text).Error, StringComparison.Ordinal);

    [Fact]
    public void Generated_ReadsBackWhole_AndSpreadsAlike()
    {
        var made = _work.Run("network generate --degrees poisson(1.5) --nodes 200 --seed 1 --json --out ~/edges.csv").Json;
        const string spread = " --transmissibility 1 --first 7 --first 8 --runs 1 --seed 1 --json";
        var (read, drawn) = (
            _work.Run("network simulate --edges ~/edges.csv" + spread).Json,
            _work.Run("network simulate --degrees poisson(1.5) --nodes 200" + spread).Json
        );
        Assert.Equal((200, (int)made["edges"]), ((int)read["nodes"], (int)read["edges"]));
        Assert.Equal(drawn["series"].ToJsonString(), read["series"].ToJsonString());
    }
}
