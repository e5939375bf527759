using Earshot.Serialization;

namespace Earshot.Tools.LetterToSound;

/// <summary>A graphone: a letter with the phones that it stands for, which may be none.</summary>
/// <param name="First">The index of a phone, or <see cref="None"/>; so is the second.</param>
internal readonly record struct Graphone(char Letter, byte First, byte Second)
{
    public const byte None = byte.MaxValue;
}

/// <summary>
/// Letter-to-sound conversion by a joint-sequence model (Bisani and Ney, 2008): an n-gram over graphones, which reads a
/// word from its end. The search is in integers, so a word has the same guess everywhere and for ever.
/// </summary>
internal sealed class JointSequenceModel
{
    /// <summary>The token at both ends of a word. Each graphone's is its index.</summary>
    public const byte Boundary = 0;

    /// <summary>Wider finds a likelier reading of a few words in a thousand, and takes longer for all.</summary>
    private const int BeamWidth = 8;

    private const int BeamCost = 7 * GraphoneNGram.CostsPerNat;

    private readonly Graphone[] _graphones;
    private readonly GraphoneNGram _ngram;
    private readonly Dictionary<char, (int First, int Count)> _tokensOfLetters = [];

    /// <param name="graphones">In the order of their letters, after one for the boundary.</param>
    public JointSequenceModel(string[] phones, Graphone[] graphones, GraphoneNGram ngram)
    {
        Require.Within(graphones.Length, 1, byte.MaxValue, "number of graphones");
        foreach ((int token, (char letter, byte first, byte second)) in graphones.Index().Skip(1))
        {
            Require.That(letter >= graphones[token - 1].Letter, "order of graphones");
            Require.That(IsPhone(first) && IsPhone(second), "graphone");
            (int start, int count) = _tokensOfLetters.GetValueOrDefault(letter, (token, 0));
            _tokensOfLetters[letter] = (start, count + 1);
        }

        (Phones, _graphones, _ngram) = (phones, graphones, ngram);

        bool IsPhone(byte phone) => phone == Graphone.None || phone < phones.Length;
    }

    public string[] Phones { get; }

    public static JointSequenceModel Read(FieldReader fields) =>
        new(fields.Strings(), fields.Array<Graphone>(), GraphoneNGram.Read(fields));

    public void Write(SectionWriter file)
    {
        file.Strings(Phones);
        file.Array(_graphones);
        _ngram.Write(file);
    }

    /// <summary>The likeliest phones of a word in lower case. Letters that the model never saw are silent.</summary>
    public byte[] Guess(ReadOnlySpan<char> word)
    {
        // Each step's survivors follow those of the step before, the best first.
        List<Hypothesis> paths = [new(History: Boundary, Cost: 0, Previous: -1)];
        int first = 0;
        for (int i = word.Length - 1; i >= 0; i--)
        {
            first = _tokensOfLetters.TryGetValue(word[i], out var tokens) ? Extend(paths, first, tokens) : first;
        }

        List<byte> phones = [];
        for (int path = paths[Extend(paths, first, (Boundary, 1))].Previous; path > 0; path = paths[path].Previous)
        {
            Graphone graphone = _graphones[(byte)paths[path].History];
            phones.AddRange(graphone.First, graphone.Second);
        }

        return [.. phones.Where(phone => phone != Graphone.None)];
    }

    /// <summary>Returns where the new hypotheses start.</summary>
    private int Extend(List<Hypothesis> paths, int first, (int First, int Count) tokens)
    {
        Span<int> costs = stackalloc int[tokens.Count];
        int end = paths.Count;
        for (int path = first; path < end && paths[path].Cost <= paths[first].Cost + BeamCost; path++)
        {
            Hypothesis old = paths[path];
            _ngram.Score(old.History, tokens.First, costs);
            for (int i = 0; i < costs.Length; i++)
            {
                int place = paths.Count;
                while (place > end && paths[place - 1].Cost > old.Cost + costs[i])
                {
                    place--;
                }

                if (place < end + BeamWidth)
                {
                    paths.Insert(place, new(old.History << 8 | (byte)(tokens.First + i), old.Cost + costs[i], path));
                    paths.RemoveRange(
                        Math.Min(end + BeamWidth, paths.Count), Math.Max(paths.Count - end - BeamWidth, 0));
                }
            }
        }

        return end;
    }

    private readonly record struct Hypothesis(ulong History, int Cost, int Previous);
}
