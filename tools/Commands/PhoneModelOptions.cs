using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Compiling;
using Earshot.LetterToSound;
using Earshot.Pronunciation;
using Earshot.Serialization;
using Earshot.Text;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary>The options <c>--acoustic</c> and <c>--dictionary</c>: how words sound.</summary>
internal sealed class PhoneModelOptions
{
    /// <summary>Where Debian and Ubuntu put it, and where a build from source does.</summary>
    private static readonly string[] UsualFolders =
        ["/usr/share/pocketsphinx/model/en-us/en-us", "/usr/local/share/pocketsphinx/model/en-us/en-us"];

    private readonly Option<string> _acoustic;

    private readonly Option<string[]> _dictionaries = GrammarArguments.CreateDictionaryOption();

    /// <param name="placeholder">That of <c>--acoustic</c> in the help; so is the description.</param>
    public PhoneModelOptions(Command command, string placeholder, string description)
    {
        _acoustic = OptionKinds.Location("--acoustic", placeholder, description);
        command.Add(_acoustic);
        command.Add(_dictionaries);
    }

    public string? Acoustic(ParseResult call) => call.GetValue(_acoustic);

    /// <summary>A Sphinx model, its pronunciations, and every file of the two.</summary>
    public (PhoneModel Model, Lexicon Lexicon, string[] Files) ReadSphinx(ParseResult call)
    {
        string folder = Acoustic(call) ?? Array.Find(UsualFolders, Directory.Exists)
            ?? throw new InputException(
                "the US English phone model is not installed; get it with sudo apt-get install pocketsphinx-en-us, "
                + "or name the folder model/en-us/en-us of PocketSphinx with --acoustic");
        PhoneModel model = PhoneModel.Read(folder);
        string[] dictionaries = Dictionaries(call, DictionaryBeside(folder));
        string[] files = [.. dictionaries, .. PhoneModel.FileNames.Select(name => Path.Combine(folder, name))];
        return dictionaries.Length > 0
            ? (model, Lexicon.Read(dictionaries, model.Phones.Names), files)
            : throw new InputException($"{folder}: no dictionary lies beside this model; name one with --dictionary");
    }

    /// <summary>The same for a network. One with the English phones has the English pronunciations.</summary>
    public (PhoneNetwork Network, Lexicon Lexicon, string?[] Files) ReadNetwork(ParseResult call)
    {
        string? path = Acoustic(call);
        PhoneNetwork network = path is null ? PhoneNetwork.English
            : IsQuantized(path) ? PhoneNetwork.Load(path)
            : NetworkQuantizer.Quantize(NetworkMaster.Load(path), new Rounder());
        string[] dictionaries = Dictionaries(call, []);
        Lexicon lexicon =
            network.Tying.Phones.SequenceEqual(PronunciationModel.English.Guesser.Phones)
                ? Lexicon.Read(dictionaries, PronunciationModel.English)
            : dictionaries.Length > 0 ? Lexicon.Read(dictionaries, network.Tying.Phones)
            : throw new InputException($"{path}: its phones are not English; name its dictionary with --dictionary");
        return (network, lexicon, [path, .. dictionaries]);
    }

    /// <summary>The master of the network; null if it is quantised already.</summary>
    public NetworkMaster? ReadMaster(ParseResult call)
    {
        string? path = Acoustic(call);
        return path is null ? NetworkMaster.English : IsQuantized(path) ? null : NetworkMaster.Load(path);
    }

    private static bool IsQuantized(string path) => InputException.Guard(path, () => FileKind.Acoustic.IsKindOf(path));

    /// <summary>As PocketSphinx lays its own out: cmudict-en-us.dict beside the folder en-us.</summary>
    private static IEnumerable<string> DictionaryBeside(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        string path = Path.Combine(folder, "..", $"cmudict-{Path.GetFileName(folder)}.dict");
        return File.Exists(path) ? [Path.GetFullPath(path)] : [];
    }

    private string[] Dictionaries(ParseResult call, IEnumerable<string> own) =>
    [
        .. own.Concat(call.GetValue(_dictionaries) ?? [])
            .DistinctBy(path => InputException.Guard(path, () => Path.GetFullPath(path))),
    ];
}
