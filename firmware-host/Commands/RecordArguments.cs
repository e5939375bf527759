using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Recording;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options that save what is heard.</summary>
internal sealed class RecordArguments
{
    /// <summary>52 minutes of audio.</summary>
    private const int DefaultMegabytes = 100;

    private const int MostMegabytes = 100_000;

    private readonly Option<string> _folder = OptionKinds.Location(
        "--record", "FOLDER", "Save each utterance there, with a manifest, for earshot-model adapt");

    private readonly Option<int?> _limit = OptionKinds.Count(
        "--record-limit",
        $"Stop saving when the folder holds this many megabytes [default: {DefaultMegabytes}]",
        1,
        MostMegabytes);

    public RecordArguments(Command command)
    {
        command.Add(_folder);
        command.Add(_limit);
        command.Validators.Add(call =>
        {
            if (call.GetResult(_limit) is not null && call.GetResult(_folder) is null)
            {
                call.AddError("--record-limit needs --record");
            }
        });
    }

    /// <summary>Null unless recording was asked for.</summary>
    /// <exception cref="InputException">The folder's name is empty.</exception>
    public Func<TakeFolder>? FolderOpener(ParseResult call) => call.GetValue(_folder) is string folder
        ? InputException.Guard<Func<TakeFolder>>(
            folder, () => () => new(folder, call.GetValue(_limit) ?? DefaultMegabytes))
        : null;
}
