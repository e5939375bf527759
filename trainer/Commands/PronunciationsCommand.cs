using System.CommandLine;
using Earshot.CommandLine;
using Earshot.LetterToSound;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Commands;
using Earshot.Trainer.LetterToSound;

namespace Earshot.Trainer.Commands;

/// <summary>
/// <c>earshot-trainer pronunciations</c>: from a dictionary to the model that is built into the programs.
/// </summary>
internal sealed class PronunciationsCommand : CommandWithExamples
{
    private readonly Argument<string[]> _dictionaries = OptionKinds.Paths("DICTIONARY", "Lines of WORD PHONE PHONE…");
    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);
    private readonly Terminal _terminal;

    public PronunciationsCommand(Terminal terminal)
        : base("pronunciations", "Learn the built-in letter-to-sound model", "cmudict.dict --out english.g2p")
    {
        _terminal = terminal;
        Add(_dictionaries);
        Add(_out);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string[] paths, string path) = (call.GetRequiredValue(_dictionaries), call.GetRequiredValue(_out));
        var output = new OutputFile(path, paths);
        (string[] phones, Lexicon lexicon) = DictionaryFiles.Read(paths);
        Entry[] entries =
        [
            .. lexicon.Words.SelectMany(
                lexicon.Find, (word, own) => new Entry(word, Array.ConvertAll(own, phone => (byte)phone))),
        ];
        if (entries.FirstOrDefault(entry => !Vocabulary.CanHold(entry.Word)) is Entry odd)
        {
            throw new InputException(
                $"\"{odd.Word}\" is not ASCII of up to {Vocabulary.MaxWordLength} letters; take it out");
        }

        (double words, double phonesWrong) = PronunciationRecipe.CrossValidate(phones, entries, seed: 1);
        _terminal.Output.WriteLine(
            $"in a tenth that is set aside, {words:F1}% of words and {phonesWrong:F2}% of phones wrong");
        byte[] bytes = PronunciationRecipe.Learn(phones, entries).ToBytes();
        output.Write(bytes);
        _terminal.Output.WriteLine($"{path}: {entries.Length} pronunciations, {bytes.Length} bytes");
    }
}
