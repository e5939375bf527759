using Earshot.LetterToSound;
using Earshot.Tools.Evaluation;

namespace Earshot.Trainer.LetterToSound;

/// <summary>The recipe of a <see cref="PronunciationModel"/>.</summary>
internal static class PronunciationRecipe
{
    /// <summary>
    /// In nats. Less makes a larger model, which guesses a little better and needs fewer corrections.
    /// </summary>
    private const double LeastGain = 1.25;

    private const int LongestContext = 5;

    public static PronunciationModel Learn(string[] phones, Entry[] entries)
    {
        JointSequenceModel guesser = Train(phones, entries);
        return new(guesser, Vocabulary.Of(entries.GroupBy(entry => entry.Word, entry => entry.Phones)
            .Select(word => (word.Key, Correction.Between(guesser.Guess(word.Key), [.. word])))));
    }

    /// <summary>
    /// The percentages of words and of phones that are wrong, in a tenth of the words, after training on the rest. A
    /// guess is measured against the nearest of its word's pronunciations.
    /// </summary>
    public static (double Words, double Phones) CrossValidate(string[] phones, Entry[] entries, int seed)
    {
        IGrouping<string, Entry>[] words = [.. entries.GroupBy(entry => entry.Word)];
        new Random(seed).Shuffle(words);
        int heldOutCount = (words.Length + 9) / 10;
        JointSequenceModel guesser = Train(phones, [.. words.Skip(heldOutCount).SelectMany(word => word)]);
        string[] Names(byte[] indices) => Array.ConvertAll(indices, index => phones[index]);

        WordErrors[] errors = Array.ConvertAll(words[..heldOutCount], word => word
            .Select(entry => WordErrors.Between(Names(entry.Phones), Names(guesser.Guess(word.Key))))
            .MinBy(own => own.Confusions.Count)!);
        return (errors.Average(own => own.Confusions.Count > 0 ? 100 : 0), 100 - WordErrors.Total(errors).Accuracy);
    }

    /// <summary>A token is a byte, so a word with one of the rarest graphones is left to its correction.</summary>
    private static JointSequenceModel Train(string[] phones, Entry[] entries)
    {
        Graphone[][] aligned = GraphoneAligner.Align(entries);
        Graphone[] graphones =
        [
            default,
            .. aligned.SelectMany(own => own).CountBy(graphone => graphone)
                .OrderByDescending(own => own.Value)
                .Take(byte.MaxValue - 1)
                .Select(own => own.Key)
                .OrderBy(graphone => (graphone.Letter, graphone.First, graphone.Second)),
        ];
        Dictionary<Graphone, byte> tokens = graphones.Index().ToDictionary(own => own.Item, own => (byte)own.Index);
        IEnumerable<byte[]> words = aligned.Where(own => own.Length > 0 && own.All(tokens.ContainsKey))
            .Select(own => own.Reverse().Select(graphone => tokens[graphone]).ToArray());
        return new JointSequenceModel(phones, graphones, KneserNey.Estimate(words, LongestContext, LeastGain));
    }
}
