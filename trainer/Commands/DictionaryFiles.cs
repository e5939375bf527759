using Earshot.Compiling;
using Earshot.Pronunciation;
using Earshot.Text;

namespace Earshot.Trainer.Commands;

/// <summary>The reader of a language's dictionaries, which also say what its phones are.</summary>
internal static class DictionaryFiles
{
    private const string Silence = "SIL";

    /// <summary>Silence is the first phone.</summary>
    public static (string[] Phones, Lexicon Lexicon) Read(string[] paths)
    {
        string[] phones = [Silence, .. Lexicon.PhonesOf(paths).Where(phone => phone != Silence)];
        return phones.Length switch
        {
            1 => throw new InputException(
                $"{Printable.Of(paths[0])}: no words; write one on each line, with its phones"),
            > BiphoneTying.MaxPhones => throw new InputException(
                $"{Printable.Of(paths[0])}: {phones.Length} phones pass the limit of {BiphoneTying.MaxPhones}; "
                + "take off marks of stress or tone"),
            _ => (phones, Lexicon.Read(paths, phones).Checked()),
        };
    }
}
