using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Tools.Grammars;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary>The options <c>--acoustic</c> and <c>--dictionary</c>: how words sound.</summary>
internal sealed class PhoneModelOptions
{
    /// <summary>Where Debian and Ubuntu put it, and where a build from source does.</summary>
    private static readonly string[] UsualFolders =
        ["/usr/share/pocketsphinx/model/en-us/en-us", "/usr/local/share/pocketsphinx/model/en-us/en-us"];

    private readonly Option<string> _acoustic = OptionKinds.Location(
        "--acoustic", "FOLDER", "A CMU Sphinx phone model [default: that of the package pocketsphinx-en-us]");

    private readonly Option<string[]> _dictionaries = new("--dictionary")
    {
        HelpName = "FILE",
        Description = "More pronunciations, as lines of WORD PHONE PHONE…; may be given several times",
    };

    public PhoneModelOptions(Command command)
    {
        command.Add(_acoustic);
        command.Add(_dictionaries);
    }

    /// <summary>The model, its pronunciations, and every file of the two.</summary>
    public (PhoneModel Model, Lexicon Lexicon, string[] Files) Read(ParseResult call)
    {
        string folder = call.GetValue(_acoustic) ?? Array.Find(UsualFolders, Directory.Exists)
            ?? throw new InputException(
                "the US English phone model is not installed; get it with sudo apt-get install pocketsphinx-en-us, "
                + "or name the folder model/en-us/en-us of PocketSphinx with --acoustic");
        PhoneModel model = PhoneModel.Read(folder);
        string[] dictionaries =
        [
            .. DictionaryBeside(folder).Concat(call.GetValue(_dictionaries) ?? [])
                .DistinctBy(path => InputException.Guard(path, () => Path.GetFullPath(path))),
        ];
        string[] files = [.. dictionaries, .. PhoneModel.FileNames.Select(name => Path.Combine(folder, name))];
        return dictionaries.Length > 0
            ? (model, Lexicon.Read(dictionaries, model.Phones.Names), files)
            : throw new InputException($"{folder}: no dictionary lies beside this model; name one with --dictionary");
    }

    /// <summary>As PocketSphinx lays its own out: cmudict-en-us.dict beside the folder en-us.</summary>
    private static IEnumerable<string> DictionaryBeside(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        string path = Path.Combine(folder, "..", $"cmudict-{Path.GetFileName(folder)}.dict");
        return File.Exists(path) ? [Path.GetFullPath(path)] : [];
    }
}
