using Sirkit.Tests.Support;

namespace Sirkit.Tests.Data;

public sealed class ModelTableTests : IDisposable
{
    private const string Ages = "index age = \"0-4\", \"5+\"\n";
    private const string Places = "index home = A, B\nindex work = A, B\n";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("9,4\n2,8")]
    [InlineData("9.0e+00 4.0e+00\n2.0e+00 8.0e+00")]
    [InlineData("9,0;4,0\n2,0;8,0")]
    [InlineData("0-4,5+\n9,4\n2,8")]
    [InlineData("5+,0-4\n8,2\n4,9")]
    [InlineData("0-4,5+,4\n0-4,0-4,9\n5+,0-4,2\n5+,5+,8")]
    [InlineData("\"V1\",\"V2\"\n9,4\n2,8")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",9,4\n\"2\",2,8")]
    [InlineData(",0,1\n0,9,4\n1,2,8")]
    [InlineData("\"\",\"X0.4\",\"X5.\"\n\"0-4\",9,4\n\"5+\",2,8")]
    [InlineData("\"5+\" \"0-4\"\n\"0-4\" 4 9\n\"5+\" 8 2")]
    [InlineData("0-4\t5+\n0-4\t9\t4\n5+\t2\t8")]
    [InlineData("\"0-4\",\"5+\"\n\"0-4\",9,4\n\"5+\",2,8")]
    [InlineData("\"\",\"age\",\"0-4\",\"5+\"\n\"1\",\"0-4\",9,4\n\"2\",\"5+\",2,8")]
    [InlineData(
        "\"\",\"Var1\",\"Var2\",\"Freq\"\n\"1\",\"0-4\",\"0-4\",9\n\"2\",\"5+\",\"0-4\",2\n\"3\",\"0-4\",\"5+\",4\n\"4\",\"5+\",\"5+\",8"
    )]
    public void Matrix_IsReadRowFirst_AndSaysSo(string table)
    {
        var run = Run(Ages + "param M[age, age] = table(\"t.csv\")\ncompartment X[a in age, b in age] = M[a, b]", table);
        Assert.Equal([9, 4, 2, 8], Values(run));
        run.Warns("as the first index");
    }

    [Theory]
    [InlineData("work,home,n\nA,A,9\nB,A,4\nA,B,2\nB,B,8", "")]
    [InlineData("n,Home,Work\n9,A,A\n4,A,B\n2,B,A\n8,B,B", "")]
    [InlineData("from,home,n\nA,A,9\nB,A,4\nA,B,2\nB,B,8", "")]
    [InlineData("work,A,B\nA,9,2\nB,4,8", "")]
    [InlineData("home,work,km,n\nA,A,0,9\nA,B,5,4\nB,A,5,2\nB,B,0,8", ", column = n")]
    [InlineData("home,work,n\nA,A,9\nA,B,4\nB,B,8", ", absent = 2")]
    [InlineData("home;work;n\nA;A;9,000\nA;B;4,000\nB;A;2,000\nB;B;8,000", ", decimal = comma, encoding = \"windows-1250\"")]
    [InlineData("work_id,home_id,n\nA,A,9\nB,A,4\nA,B,2\nB,B,8", "")]
    public void Columns_GoWithIndexesByName(string table, string options)
    {
        var run = Run(Places + $"param M[home, work] = table(\"t.csv\"{options})\ncompartment X[a in home, b in work] = M[a, b]", table);
        Assert.Equal([9, 4, 2, 8], Values(run));
        Assert.Empty(run.Error);
    }

    [Fact]
    public void Variable_NamedAfterAColumn_SettlesTheWayRound()
    {
        const string table = "contact.age,0-4,5+\n0-4,9,2\n5+,4,8";
        const string model = Ages + "param M[{0}] = table(\"t.csv\")\ncompartment X[a in age, b in age] = M[a, b]";
        Run(model.Replace("{0}", "age, age", StringComparison.Ordinal), table).Warns("M[contact_age in age, age]");
        var swapped = Run(model.Replace("{0}", "age, contact_age in age", StringComparison.Ordinal), table);
        Assert.Equal([9, 4, 2, 8], Values(swapped));
        Assert.Empty(swapped.Error);
    }

    [Theory]
    [InlineData("1, 2", "age,n\n2,4\n1,9")]
    [InlineData("1, 2", "2,1\n4,9")]
    [InlineData("1, 2", "2,4\n1,9")]
    [InlineData("y, o", "o,4\ny,9")]
    [InlineData("y, o", "9\n4")]
    [InlineData("y, o", "\"\",\"x\"\n\"1\",9\n\"2\",4")]
    [InlineData("y, o", "\"x\"\n\"o\" 4\n\"y\" 9")]
    [InlineData("y, o", "name,code,n\nOld,o,4\nYoung,y,9")]
    [InlineData("Total, o", "age,n\nTotal,9\no,4")]
    [InlineData("\"Čačak\", o", "age,n\nC\u030Cac\u030Cak,9\no,4")]
    public void Vector_IsReadInEveryForm(string labels, string table) =>
        Assert.Equal([9, 4], Values(Run($"index age = {labels}\ncompartment X[age] = table(\"t.csv\")", table)));

    [Theory]
    [InlineData("home,km,n\nA,1,9\nB,2,4", "", "column = \"km\"")]
    [InlineData("home,n\nA,9\nB,4", ", column = m", "no one column 'm'")]
    [InlineData("home,n\nA,9", "", "absent = 0")]
    [InlineData("home,n\nC,9\nD,4", ", absent = 0", "None of the table's labels")]
    [InlineData("home;n\nA;9,123\nB;4,123", "", "decimal = \"comma\"")]
    [InlineData("home,n\nA,9\nB,4", ", colum = n", "table() takes column =")]
    public void Doubts_AreRefused_WithTheArgumentThatSettlesThem(string table, string options, string words) =>
        Run(Places + $"compartment X[home] = table(\"t.csv\"{options})", table).Refuses(words);

    [Fact]
    public void MisspeltLabel_IsNotTakenForAnAbsentOne() =>
        Run(Places + "compartment X[home] = table(\"t.csv\", absent = 0)", "home,n\nA,9\nBB,4").Warns("'BB'");

    private static double[] Values(Outcome run) =>
        [.. run.Json["series"].AsObject().Where(series => series.Key != "X").Select(series => (double)series.Value["mean"][0])];

    private Outcome Run(string model, string table)
    {
        _work["m.epi"] = model;
        _work["t.csv"] = table;
        return _work.Run("run ~/m.epi --until 1 --json");
    }
}
