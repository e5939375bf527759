using System.CommandLine;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Text;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model inspect</c>: what is in a model.</summary>
internal sealed class InspectCommand : CommandWithExamples
{
    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model" };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Terminal _terminal;

    public InspectCommand(Terminal terminal)
        : base("inspect", "Show a model's words, sizes and settings", "car.earshot")
    {
        _terminal = terminal;
        Add(_model);
        Add(_json);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        string path = call.GetRequiredValue(_model);
        ModelFacts facts = InputException.Guard(path, () =>
        {
            using FileStream stream = File.OpenRead(path);
            return SectionReader.Read(stream, FileKind.Model, file => new ModelFacts(ModelFile.Parse(file), file));
        });
        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(facts);
        }
        else
        {
            facts.Print(_terminal.Output);
        }
    }
}
