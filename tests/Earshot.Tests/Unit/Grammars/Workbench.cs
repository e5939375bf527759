using Earshot.Automata;
using Earshot.Pronunciation;
using Earshot.Readers;
using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

/// <summary>Reads grammars and dictionaries from text. Its messages name files without their folder.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly Scratch _scratch = new();

    /// <summary>Those of CMU's English models.</summary>
    public static string[] Phones { get; } =
        "AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH"
            .Split(' ');

    public List<string> Warnings { get; } = [];

    public string Write(string name, string text) => _scratch.Write(name, text);

    public FiniteStateGrammar Read(string text) => Read(System.Text.Encoding.UTF8.GetBytes(text));

    public FiniteStateGrammar Read(byte[] bytes) =>
        GrammarFile.Read(_scratch.Write("g", bytes), warning => Warnings.Add(Shorten(warning)));

    /// <summary>The files are called d1, d2 and so on.</summary>
    public Lexicon ReadLexicon(params string[] texts) =>
        Lexicon.Read(texts.Select((text, index) => Write($"d{index + 1}", text)), Phones);

    public string[] Faults(string text) => Faults(() => Read(text));

    public string[] Faults(Func<object> work) => Shorten(Assert.Throws<InputException>(work).Message).Split('\n');

    public IEnumerable<string> Origins(FiniteStateGrammar grammar) =>
        grammar.Origins.Select(place => Shorten($"{place}"));

    public string Shorten(string message) => message.Replace(_scratch.Folder + Path.DirectorySeparatorChar, "");

    public void Dispose() => _scratch.Dispose();
}
