using System.Reflection;
using Sirkit.Reports.Calibration;
using Sirkit.Reports.Chains;
using Sirkit.Reports.Comparison;
using Sirkit.Reports.Compartments;
using Sirkit.Reports.Forecasting;
using Sirkit.Reports.Households;
using Sirkit.Reports.Networks;
using Sirkit.Reports.Series;

namespace Sirkit.Requests;

/// <summary>A kind of request, for programs that make requests from text or JSON, or list their settings.</summary>
public sealed class RequestKind
{
    private readonly Type _request;

    private RequestKind(string name, Type request, Type? result, string description)
    {
        Name = name;
        _request = request;
        ResultJson = result;
        Description = description;
    }

    /// <summary>Every kind. Later versions may add to them.</summary>
    public static IReadOnlyList<RequestKind> All { get; } =
    [
        new(
            "households fit",
            typeof(HouseholdsFitRequest),
            typeof(HouseholdsFitJson),
            "Fits transmission models to household outbreaks and compares them."
        )
        {
            IsShareable = true,
        },
        new(
            "households timing",
            typeof(HouseholdsTimingRequest),
            typeof(TimingJson),
            "Estimates latent and infectious periods from households of two."
        ),
        new(
            "households simulate",
            typeof(HouseholdsSimulateRequest),
            typeof(PlanJson),
            "Simulates a household study, or finds how precise a planned one would be."
        )
        {
            IsShareable = true,
        },
        new(
            "chain exact",
            typeof(ChainExactRequest),
            typeof(ChainJson),
            "Gives the exact distributions of an outbreak's size, duration and course."
        )
        {
            IsShareable = true,
        },
        new("chain simulate", typeof(ChainSimulateRequest), typeof(ChainJson), "Simulates many outbreaks and summarises them.")
        {
            IsShareable = true,
        },
        new("run", typeof(RunRequest), typeof(RunJson), "Runs a compartmental model, deterministically or at random.")
        {
            IsShareable = true,
        },
        new(
            "exact",
            typeof(ExactRequest),
            typeof(RunJson),
            "Solves a small model's Markov chain: its final size and time to extinction, and with `until` its course."
        )
        {
            IsShareable = true,
        },
        new(
            "analyze",
            typeof(AnalyzeRequest),
            typeof(AnalyzeJson),
            "Derives R0, the growth rate, the final size and the equilibria from a model's flows."
        )
        {
            IsShareable = true,
        },
        new(
            "fit",
            typeof(FitRequest),
            typeof(FitJson),
            "Fits a compartmental model to a time series, says what the data leave open, and forecasts."
        )
        {
            IsShareable = true,
        },
        new(
            "forecast",
            typeof(ForecastRequest),
            typeof(OutlookJson),
            "Forecasts daily or weekly counts without a model, with their growth, R(t) and a backtest."
        )
        {
            IsShareable = true,
        },
        new("data", typeof(DataRequest), typeof(DataJson), "Shows how a time series is read, and reshapes it."),
        new(
            "network analyze",
            typeof(NetworkAnalyzeRequest),
            typeof(NetworkResultJson<TheoryJson>),
            "Derives R0, the chance and size of an epidemic, and what immunising does, from a network's degrees."
        )
        {
            IsShareable = true,
        },
        new(
            "network simulate",
            typeof(NetworkSimulateRequest),
            typeof(NetworkResultJson<OutbreaksJson>),
            "Simulates outbreaks on a network, by generations or in continuous time."
        )
        {
            IsShareable = true,
        },
        new(
            "network generate",
            typeof(NetworkGenerateRequest),
            typeof(GeneratedNetworkJson),
            "Draws a random network with given degrees, and writes it as an edge list."
        ),
        new("compare", typeof(CompareRequest), typeof(CompareJson), "Lays runs over data, with each one's error."),
        new("merge", typeof(MergeRequest), result: null, "Gives the result of a command from its shards."),
        new(
            "models",
            typeof(ModelsRequest),
            typeof(ModelsJson),
            "Lists the built-in models, or prints one or an SBML file as a model file."
        ),
        new("examples", typeof(ExamplesRequest), typeof(ExamplesJson), "Gives the bundled examples."),
    ];

    /// <summary>Its command, such as "households fit".</summary>
    public string Name { get; }

    /// <summary>What it does. Like a message, it may name settings.</summary>
    public string Description { get; }

    /// <summary>Whether <see cref="ShardedRequest"/> can share its work.</summary>
    public bool IsShareable { get; private init; }

    /// <summary>Its own settings, and then those that it has in common with other kinds.</summary>
    public IReadOnlyList<Setting> Settings =>
        field ??= [.. Properties().Select(property => new Setting(property, property.GetCustomAttribute<SettingAttribute>()!))];

    /// <summary>The shape of its result's JSON; null where that is another request's.</summary>
    internal Type? ResultJson { get; }

    internal IEnumerable<string> SettingNames => Properties().Select(Setting.NameOf);

    /// <summary>The kind with this <see cref="Name"/>.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static RequestKind Named(string name)
    {
        string[] names = [.. All.Select(kind => kind.Name)];
        return All.FirstOrDefault(kind => kind.Name == name)
            ?? throw new InputException(
                $"There is no request {Prose.Quote(name)}.{Prose.Suggest(name, names)} They are {Prose.List(names, most: 40)}."
            );
    }

    /// <summary>A JSON Schema whose $defs has NAME_request and NAME_result for each of some kinds, as in households_fit_request.</summary>
    public static string Schema(IEnumerable<RequestKind> kinds) => SchemaDocument.Of(kinds);

    /// <summary>A request from its settings' names and their values as text. A repeatable one may come several times.</summary>
    /// <exception cref="InputException">There is no such setting, or a value does not suit it. The message lists every such value.</exception>
    public Request FromText(IEnumerable<KeyValuePair<string, string>> settings)
    {
        var request = (Request)Activator.CreateInstance(_request)!;
        List<string> faults = [];
        foreach (var texts in settings.GroupBy(text => SettingNamed(text.Key), text => text.Value))
        {
            try
            {
                texts.Key.Give(request, [.. texts]);
            }
            catch (InputException error)
            {
                faults.Add(error.Message);
            }
        }
        return faults.Count == 0 ? request : throw new InputException(string.Join('\n', faults));
    }

    /// <summary>A request from a JSON object, as the <see cref="Schema"/> describes it.</summary>
    /// <exception cref="InputException">It is not JSON, there is no such setting, or a value does not suit it.</exception>
    public Request FromJson(string json) => FromText(RequestJson.Texts(this, json));

    internal static RequestKind Of(Request request) => All.First(kind => kind._request == request.GetType());

    internal Setting SettingOf(string property) => Settings.First(setting => setting.Property == property);

    internal Setting? FindSetting(string name) => Settings.FirstOrDefault(setting => setting.Name == name || setting.Alias == name);

    internal Setting SettingNamed(string name) =>
        FindSetting(name) ?? throw new InputException($"{Name} has no setting {Prose.Quote(name)}.{Prose.Suggest(name, SettingNames)}");

    /// <summary>What <see cref="FromText"/> would make the request from.</summary>
    internal IEnumerable<KeyValuePair<string, string>> Texts(Request request) =>
        Settings.SelectMany(setting => setting.TextsIn(request).Select(text => KeyValuePair.Create(setting.Name, text)));

    /// <summary>The request as it is read back from its texts. That checks each value, and makes it the very request that a merge would run.</summary>
    internal Request Checked(Request request)
    {
        var texts = Texts(request).ToList();
        if (Settings.FirstOrDefault(setting => setting.IsRequired && !texts.Exists(text => text.Key == setting.Name)) is { } missing)
            throw new InputException($"{missing.Mention} is missing. {missing.Description}");
        return FromText(texts);
    }

    // Every public property of a request is a setting.
    private IEnumerable<PropertyInfo> Properties()
    {
        for (var type = _request; type != typeof(Request); type = type.BaseType!)
        {
            var declared = type.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
            Array.Sort(declared, (first, second) => first.MetadataToken.CompareTo(second.MetadataToken));
            foreach (var property in declared)
                yield return property;
        }
    }
}
