using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;

namespace Earshot.Host.Commands;

/// <summary>The option that chooses a model.</summary>
internal sealed class ModelArgument
{
    private readonly Option<string> _model = OptionKinds.Location(
        "--model",
        "FILE",
        "An .earshot model [default: the built-in one for yes, no, up, down, left, right, stop, go]");

    public ModelArgument(Command command) => command.Add(_model);

    /// <summary>Null if the option is not given.</summary>
    public string? Path(ParseResult call) => call.GetValue(_model);

    /// <summary>The option overrules the configuration.</summary>
    /// <exception cref="InputException">The model is bad, or lacks something that the configuration names.</exception>
    public Model Load(ParseResult call, Configuration? configuration)
    {
        Model model = (Path(call) ?? configuration?.Model) is string path
            ? InputException.Guard(path, () => Model.Load(path))
            : Model.BuiltIn;
        configuration?.CheckNames(model);
        return model;
    }
}
