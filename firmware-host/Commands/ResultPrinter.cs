using System.CommandLine;
using Earshot.Control;
using Earshot.WakeWord;

namespace Earshot.Host.Commands;

/// <summary>The options that say which results are printed, and how.</summary>
internal sealed class ResultPrinter
{
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object a line" };
    private readonly Option<bool> _all = new("--all") { Description = "Print rejected utterances too" };
    private readonly TextWriter _output;

    public ResultPrinter(Command command, TextWriter output)
    {
        _output = output;
        command.Add(_json);
        command.Add(_all);
    }

    /// <param name="file">The recording, or null for a microphone.</param>
    /// <param name="severalFiles">People need the file's name only when there is more than one.</param>
    /// <param name="needsJson">The reader is a program, whatever the options say.</param>
    public void Print(ParseResult call, Recognition heard, string? file, bool severalFiles, bool needsJson = false)
    {
        if (heard.Kind is not (EventKind.Rejected or EventKind.Asleep) || call.GetValue(_all))
        {
            _output.WriteLine(needsJson || call.GetValue(_json)
                ? EventJson.Of(heard, file)
                : EventText.Of(heard, severalFiles ? file : null));
        }
    }
}
