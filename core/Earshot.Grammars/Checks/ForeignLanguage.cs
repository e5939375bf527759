using Earshot.Automata;
using Earshot.Pronunciation;

namespace Earshot.Checks;

/// <summary>
/// Language identification by common words, for a grammar that is about to get English pronunciations. That a word is
/// in the lexicon says little: CMUdict has "licht" and "aus", as surnames.
/// </summary>
internal static class ForeignLanguage
{
    private const string English = "the to and my is it of what turn on off set switch open close play stop call "
        + "please up down start yes light lights show next go volume hey";

    /// <summary>Of German, Dutch, French, Spanish, Portuguese, Italian, Polish and the Nordic languages.</summary>
    private const string Foreign = "der das und ein eine aus auf zu bitte licht nein ja mach schalte lauter leiser "
        + "het een aan uit zet doe nee "
        + "le les une et du des oui allume éteins ouvre ferme lumière "
        + "el los las una luz luces enciende encender apaga apagar abre cierra sí por "
        + "uma não liga ligar desliga desligar "
        + "il gli della luce accendi spegni apri chiudi "
        + "włącz wyłącz światło tak nie tänd släck på och og nej lys";

    /// <summary>A few unknown words alone are as likely the names of products.</summary>
    private const int FewestGuessed = 4;

    /// <summary>
    /// A warning, if the grammar does not look like English. Lists, and words with given phones, do not count.
    /// </summary>
    /// <param name="language">The code that the grammar names, if any.</param>
    public static IEnumerable<string> Find(
        FiniteStateGrammar grammar, string? language, Lexicon lexicon, Pronounced pronounced)
    {
        int[] own = [.. Enumerable.Range(0, grammar.Words.Length - grammar.ListedCount)
            .Where(word => !lexicon.IsGiven(grammar.Words[word]))];
        int CountOf(string common) => common.Split(' ').Intersect(own.Select(word => grammar.Words[word])).Count();
        (int english, int foreign, int guessed) =
            (CountOf(English), CountOf(Foreign), pronounced.Guessed.Intersect(own).Count());
        bool isDeclared = language?.StartsWith("en", StringComparison.OrdinalIgnoreCase) is false;
        if (foreign > english
            || (isDeclared && foreign + guessed > english)
            || (guessed >= FewestGuessed && 2 * guessed > own.Length && english == 0))
        {
            yield return $"{grammar.Origins[own[0]]}: this does not look like English, and gets English "
                + "pronunciations; for another language, record a few takes of each phrase and use earshot-model train";
        }
    }
}
