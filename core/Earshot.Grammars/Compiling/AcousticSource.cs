using Earshot.Automata;
using Earshot.Checks;
using Earshot.LetterToSound;
using Earshot.Pronunciation;

namespace Earshot.Compiling;

/// <summary>An acoustic model to compile grammars with.</summary>
/// <param name="Compile">Takes the pronunciations of each word.</param>
/// <param name="Warn">Says what is amiss with a grammar under this model.</param>
internal sealed record AcousticSource(
    Lexicon Lexicon,
    Func<FiniteStateGrammar, int[][][], Model> Compile,
    Func<FiniteStateGrammar, int[][][], IEnumerable<string>> Warn)
{
    /// <summary>The built-in network and pronunciations.</summary>
    public static AcousticSource English(IEnumerable<string> dictionaries) =>
        Of(PhoneNetwork.English, Lexicon.Read(dictionaries, PronunciationModel.English));

    public static AcousticSource Of(PhoneNetwork network, Lexicon lexicon)
    {
        (var compiler, Filler[] fillers) = (new NetworkCompiler(network), Filler.Of(lexicon));
        return new(lexicon, (grammar, pronunciations) => compiler.Compile(grammar, pronunciations, fillers), Warn);

        IEnumerable<string> Warn(FiniteStateGrammar grammar, int[][][] pronunciations) =>
            network.VerifiedWords is null ? new UnsafePhrases(grammar, pronunciations, network.AreAlike).Find() :
            from word in grammar.Words.Index().ExceptBy(network.VerifiedWords, word => word.Item).Take(1)
            select $"{grammar.Origins[word.Index]}: this network's verifier was trained for a grammar without "
                + $"\"{word.Item}\", and will misjudge it; use a master that was trained without --grammar";
    }
}
