using System.Text;
using Sirkit.Data;
using Sirkit.Networks;
using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

/// <summary>Each file has the edges 1-2 of weight 3 and 2-3 of weight 0.5, and a fourth person without contacts.</summary>
public sealed class GraphFormatTests : IDisposable
{
    private const string GraphML = """
        <?xml version="1.0"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          <key id="d0" for="edge" attr.name="weight"><default>0.5</default></key>
          <key id="d1" for="node" attr.name="name"/>
          <graph edgedefault="undirected">
            <edge source="n0" target="n1"><data key="d0">3</data></edge>
            <node id="n0"><data key="d1">a</data></node><node id="n1"><data key="d1">b</data></node>
            <node id="n2"><data key="d1">c</data></node><node id="n3"><data key="d1">d</data></node>
            <edge source="n1" target="n2"/>
          </graph>
        </graphml>
        """;

    private const string Gml = """
        Creator "by [hand]"
        graph
        [ # a comment
          node [ id 7 label "a" graphics [ x 1 ] ] node [ id 8 label "b" ] node [ id 9 label "&#99;" ] node [ id 0 label "d" ]
          edge [ source 7 target 8 weight 3 ] edge [ source 8 target 9 weight 5E-1 ]
        ]
        """;

    private const string Vertices = "% a comment\n*Vertices 4\n1 \"a\" 0.1 0.2\n2 b\n3 \"c\"\n4 \"d\"\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(GraphML, "abcd")]
    [InlineData(Gml, "abcd")]
    [InlineData(Vertices + "*Edges\n1 2 3\n2 3 0.5 c Blue", "abcd")]
    [InlineData(Vertices + "*Matrix\n0 3 0 0\n3 0 0.5 0\n0 0.5 0 0\n0 0 0 0\n*Partition p\n*Vertices 4\n1\n1\n2\n2", "abcd")]
    [InlineData("*vertices 4\n*arcs\n1 2 3\n2 3 0.5", "1234")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n% a comment\n4 4 3\n2 1 3\n3 2 0.5\n4 1 0", "1234")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n4 4 4\n2 1 3\n1 2 3\n3 2 0.5\n2 3 0.5", "1234")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n4 4\n0\n3\n0\n0\n0\n.5\n0\n0\n0\n0", "1234")]
    [InlineData("0 3 0 0\n3 0 0.5 0\n0 0.5 0 0\n0 0 0 0", "1234")]
    [InlineData("[[0. 3. 0. 0.]\n [3. 0. 0.5 0.]\n [0. 0.5 0. 0.]\n [0. 0. 0. 0.]]", "1234")]
    [InlineData("Who met whom\n,a,b,c,d\na,0,3,0,0\nb,3,0,0.5,0\nc,0,0.5,0,0\nd,0,0,0,0", "abcd")]
    [InlineData("who;a;b;c;d\na;;3;;\nb;;;0,5;\nc;;;;\nd;;;;", "abcd")]
    [InlineData("a b c d\na 0 3 0 0\nb 3 0 0.5 0\nc 0 0.5 0 0\nd 0 0 0 0", "abcd")]
    [InlineData("a,b,c,d\n0,3,0,0\n3,0,0.5,0\n0,0.5,0,0\n0,0,0,0", "abcd")]
    [InlineData(",0,1,2,3\n0,0,3,0,0\n1,3,0,0.5,0\n2,0,0.5,0,0\n3,0,0,0,0", "0123")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,3,0,0\n\"2\",3,0,0.5,0\n\"3\",0,0.5,0,0\n\"4\",0,0,0,0", "1234")]
    public void EveryFormat_GivesTheSameNetwork(string text, string names)
    {
        foreach (var encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            _work.Save("net", [.. encoding.GetPreamble(), .. encoding.GetBytes(text.ReplaceLineEndings("\r\n"))]);
            var network = NetworkFile.ReadContacts(Path.Combine(_work.Folder, "net"), new() { Weights = "weight" });
            Assert.Equal((names, 2), (string.Concat(network.Names), network.EdgeCount));
            Assert.Equal([1, 0, 2, 1], network.Routes.Targets[..network.Routes.Count]);
            Assert.Equal([3, 3, 0.5, 0.5], network.Routes.Weights[..network.Routes.Count]);
            Expect.Says(NetworkFile.Read(Path.Combine(_work.Folder, "net")).Warnings, "Not used: 'weight'");
        }
    }

    [Fact]
    public void Direction_IsUsedOnlyOnRequest_AndAnEdgeStillGoesBothWays()
    {
        const string mixed = "*Vertices 3\n*Arcs\n1 2\n*Edgeslist\n2 3";
        Expect.Says(Read(mixed).Warnings, "The direction is ignored");
        var routes = Read(mixed, new() { IsDirected = true }).Routes;
        Assert.Equal("1|2|1", string.Join('|', Enumerable.Range(0, 3).Select(node => string.Join(',', routes.TargetsOf(node).ToArray()))));
    }

    [Fact]
    public void Node_IsFoundByItsLabelOrItsId() => Assert.Equal((1, 1), (Read(Gml).Find("b"), Read(Gml).Find("8")));

    [Fact]
    public void GraphML_LoadsNoEntity()
    {
        _work["secret.txt"] = "secret";
        string doctype = $"<!DOCTYPE graphml [<!ENTITY x SYSTEM \"{new Uri(Path.Combine(_work.Folder, "secret.txt"))}\">]>\n<graphml ";
        string text = GraphML.Replace("<graphml ", doctype, StringComparison.Ordinal).Replace(">a<", ">&x;<", StringComparison.Ordinal);
        Expect.Refused(() => Read(text), "line 8", "undeclared entity");
    }

    [Theory]
    [InlineData("<graphml><graph>\n<node id='a'/>\n<edge source='a' target='b'/></graph></graphml>", "line 3: There is no node 'b'")]
    [InlineData("<graphml><graph>\n<node id='a'/>\n<node id='a'/></graph></graphml>", "line 3: There is already a node 'a'")]
    [InlineData("<graphml><graph>\n<node id='a'><graph/></node></graph></graphml>", "line 2: The file has more than one graph")]
    [InlineData("<graphml><graph>\n<node id='a'/>", "line 2: The XML cannot be read")]
    [InlineData("graph [\nnode [ id 1 ]\nedge [ source 1", "line 3: The file ends")]
    [InlineData("*Vertices 2\n*Edges\n1 3", "line 3: There is no node '3'")]
    [InlineData("*Vertices 2\n*Matrix\n0 1\n1", "an entry for every pair")]
    [InlineData("%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2", "line 2: The matrix must be square")]
    [InlineData("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2", "should have 2 entries, and has 1")]
    [InlineData("0 1 0\n1 0 -1\n0 -1 0", "line 2: The entry '-1'")]
    [InlineData(",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0", "the column 'x' has no row")]
    [InlineData(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1", "without totals or notes")]
    public void Faults_AreRefusedWithTheirLine(string text, string message) => Expect.Refused(() => Read(text), message);

    [Theory]
    [InlineData(GraphML)]
    [InlineData(Gml)]
    [InlineData(Vertices + "*Edges\n1 2 3\n*Arcslist\n2 3 4\n*Matrix\n0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n4 4 2\n2 1 3\n1 2 3")]
    [InlineData(",a,b,c,d\na,0,3,0,0\nb,3,0,0.5,0\nc,0,0.5,0,0\nd,0,0,0,0")]
    [InlineData("time,i,j,weight\n2024-01-01 09:00+01:00,a,b,1.5\n2024-01-02 10:00Z,b,c,2")]
    public void DamagedFiles_AreReadOrRefused(string text)
    {
        var random = new Random(1);
        var contacts = new ContactOptions { Weights = "weight", Times = text.StartsWith("time", StringComparison.Ordinal) ? "time" : null };
        int read = 0;
        for (int each = 0; each < Fuzzing.Cases(400); each++)
        {
            int start = random.Next(text.Length);
            string kept = text.Remove(start, Math.Min(random.Next(4), text.Length - start));
            string damaged = kept.Insert(random.Next(kept.Length), text.Substring(random.Next(text.Length - 3), random.Next(4)));
            read += Fuzzing.Survives(_ => Read(damaged, contacts), damaged) ? 1 : 0;
        }
        Assert.InRange(read, 1, Fuzzing.Cases(400) - 1);
    }

    private ContactNetwork Read(string text, ContactOptions contacts = null)
    {
        _work["net"] = text;
        return NetworkFile.ReadContacts(Path.Combine(_work.Folder, "net"), contacts ?? new());
    }
}
