using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options that try out a configuration.</summary>
internal sealed class TrialArguments
{
    private readonly Option<string> _config = OptionKinds.Location(
        "--config", "FILE", "Act on the commands as this configuration says: pins, programs, MQTT messages and sounds");

    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "With --config: only say what would be done",
    };

    public TrialArguments(Command command)
    {
        command.Add(_config);
        command.Add(_dryRun);
        _dryRun.Validators.Add(result =>
        {
            if (!result.Implicit && result.GetResult(_config) is null)
            {
                result.AddError("--dry-run needs --config");
            }
        });
    }

    /// <summary>Null if none is named.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public Configuration? LoadConfiguration(ParseResult call) =>
        call.GetValue(_config) is string path ? Configuration.Load(path) : null;

    /// <summary>Null without a configuration.</summary>
    /// <exception cref="InputException">The board is bad, or something that the actions need is missing.</exception>
    public ActionTrial? Start(ParseResult call, Configuration? configuration, bool isLive, Action<string> report)
    {
        TrialMode mode = call.GetValue(_dryRun) ? TrialMode.DryRun : isLive ? TrialMode.Stream : TrialMode.Recordings;
        return configuration is null ? null : new ActionTrial(configuration, mode, new Hardware(), report);
    }
}
