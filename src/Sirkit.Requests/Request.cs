namespace Sirkit.Requests;

/// <summary>
/// One job for Sirkit, with the settings of the command of the same name. A setting has one name: <c>DateFormat</c> here is date_format in
/// JSON and in messages. One that is null or empty takes its default.
/// </summary>
public abstract record Request
{
    private protected Request() { }

    /// <summary>How many rounds of shards are worth submitting: one for each shared job that usually builds on the one before.</summary>
    internal virtual int Rounds => 1;

    /// <summary>Checks the settings, reads the files and does the work.</summary>
    /// <exception cref="InputException">A setting or a file cannot be used.</exception>
    /// <exception cref="ComputationException">The work reached no answer that can be trusted.</exception>
    public Result Run(RequestContext? context = null, CancellationToken cancellationToken = default) =>
        new Job(context, cancellationToken).Run(this);

    internal abstract Result Execute(Job job);

    /// <summary>Refuses a setting that would otherwise be ignored without a word.</summary>
    private protected void Refuse(string reason, params ReadOnlySpan<string> properties)
    {
        var kind = RequestKind.Of(this);
        foreach (string property in properties)
        {
            var setting = kind.SettingOf(property);
            if (setting.IsGivenIn(this))
                throw new InputException($"{setting.Mention} {reason}.");
        }
    }
}
