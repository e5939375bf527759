using System.CommandLine;

namespace Earshot.CommandLine;

/// <summary>A command whose help ends with examples.</summary>
/// <param name="name">As it is typed.</param>
/// <param name="examples">Each is what follows the name, as a shell takes it.</param>
internal abstract class CommandWithExamples(string name, string description, params string[] examples)
    : Command(name, description)
{
    public string[] Examples => Array.ConvertAll(examples, example => $"{Name} {example}".TrimEnd());
}
