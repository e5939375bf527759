using Earshot.LetterToSound;
using Earshot.Orthography;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>
/// The pronunciation lexicon: the words of some dictionaries, and perhaps those of a <see cref="PronunciationModel"/>
/// before them. It guesses nothing, and never changes.
/// </summary>
internal sealed class Lexicon
{
    private readonly DictionaryReader _files;
    private readonly PronunciationModel? _model;

    private Lexicon(DictionaryReader files, IReadOnlyList<string> phones, PronunciationModel? model) =>
        (_files, Phones, _model) = (files, phones, model);

    public IReadOnlyList<string> Phones { get; }

    /// <summary>They matter only to a grammar that has their words.</summary>
    public IReadOnlyList<BadLine> BadLines => _files.BadLines;

    public IEnumerable<string> Words => WordsWhere(_ => true);

    /// <param name="paths">Later files add to earlier ones.</param>
    /// <param name="phones">Those of the acoustic model.</param>
    /// <exception cref="InputException">A file cannot be read.</exception>
    public static Lexicon Read(IEnumerable<string> paths, IReadOnlyList<string> phones) =>
        new(new DictionaryReader(paths, phones), phones, model: null);

    /// <summary>The words and the phones of a model, whose first phone is silence, and more words from files.</summary>
    /// <remarks>Dictionaries for Sphinx's model may have its two noises, which a network hears as silence.</remarks>
    /// <exception cref="InputException">A file cannot be read.</exception>
    public static Lexicon Read(IEnumerable<string> paths, PronunciationModel model) => new(
        new DictionaryReader(paths, model.Guesser.Phones, "+NSN+", "+SPN+", "+nsn+", "+spn+"),
        model.Guesser.Phones,
        model);

    /// <summary>The phones that dictionaries use, as they are written and in ordinal order.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static string[] PhonesOf(IEnumerable<string> paths) =>
        [.. new DictionaryReader(paths, phones: null).Checked().Phones.Order(StringComparer.Ordinal)];

    /// <summary>For training, where any word may be needed.</summary>
    /// <exception cref="InputException">With a line for each of the <see cref="BadLines"/>.</exception>
    public Lexicon Checked()
    {
        _files.Checked();
        return this;
    }

    public IEnumerable<string> WordsWhere(Predicate<ReadOnlySpan<char>> isWanted) =>
        _files.Words.Where(word => isWanted(word)).Union(_model?.Vocabulary.Words(isWanted) ?? []);

    public bool Has(string word) => Find(word).Length > 0;

    /// <summary>This very word has an entry. It is far quicker than <see cref="Find"/>.</summary>
    public bool HasEntry(string word) => _files.Has(word) || _model?.Vocabulary.TryFind(word, out _) is true;

    /// <summary>A dictionary was given beside the model, and has it.</summary>
    public bool IsGiven(string word) => _model is not null && _files.Has(word);

    /// <summary>
    /// A word's pronunciations as indices of phones, or none if it is unknown. An abbreviation may lack its full stop,
    /// and a word with hyphens may be made of known parts.
    /// </summary>
    public int[][] Find(string word)
    {
        word = TextNormalizer.Fold(Spoken.Plain(word));
        return LookUp(word) is [_, ..] own ? own
            : LookUp($"{word}.") is [_, ..] abbreviated ? abbreviated
            : word.Split('-', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } parts
                ? Variants.Join(parts.Select(Find))
            : [];
    }

    /// <summary>In the order of the files, and each once: some differ only in stress.</summary>
    private int[][] LookUp(string word) => Variants.Distinct(
        [.. _model?.Find(word).ConvertAll(Variants.Widen) ?? [], .. _files.Find(word)]);
}
