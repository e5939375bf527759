using System.CommandLine;
using System.CommandLine.Parsing;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>An option that takes one of some names, or perhaps several. The first name is the default.</summary>
internal sealed class ChoiceOption : Option<string>
{
    public const string All = "all";

    private const int Unknown = -1;

    private readonly bool _takesLists;

    /// <param name="usual">What the help calls the default, if that is not simply the first.</param>
    public ChoiceOption(string name, string description, string[] choices, bool takesLists, string? usual = null)
        : base(name)
    {
        (Choices, _takesLists) = (choices, takesLists);
        string expected = Spelling.Alternatives(choices) + (takesLists ? $"; several, with commas; or {All}" : "");
        HelpName = takesLists ? "NAME,NAME…" : "NAME";
        Description = $"{description}: {expected} [default: {usual ?? choices[0]}]";
        Validators.Add(result =>
        {
            if (result.Tokens is [.., Token last] && Places(last.Value).Contains(Unknown))
            {
                result.AddError($"{name} takes {expected}, not \"{last.Value}\"");
            }
        });
    }

    public string[] Choices { get; }

    /// <summary>Where the names that were given stand in <see cref="Choices"/>, each once.</summary>
    public List<int> Places(CommandResult call) =>
        Places(call.GetResult(this) is { Tokens: [.., Token last] } ? last.Value : Choices[0]);

    private List<int> Places(string text)
    {
        var places = new List<int>();
        foreach (string name in !_takesLists ? [text] : text == All ? Choices : text.Split(','))
        {
            int place = Array.IndexOf(Choices, name);
            if (!places.Contains(place))
            {
                places.Add(place);
            }
        }

        return places;
    }
}
