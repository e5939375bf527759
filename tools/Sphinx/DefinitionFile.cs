using System.Globalization;
using Earshot.Compiling;
using Earshot.Text;

namespace Earshot.Tools.Sphinx;

/// <summary>The model definition, <c>mdef</c>, in SphinxTrain's text form or PocketSphinx's binary one.</summary>
internal static class DefinitionFile
{
    private const int TreeNodeLength = 8;

    public static PhoneSet Read(string path, byte[] bytes) => bytes switch
    {
        [(byte)'B', (byte)'M', (byte)'D', (byte)'F', ..] => ReadBinary(new ByteCursor(bytes)),
        [(byte)'F', (byte)'D', (byte)'M', (byte)'B', ..] => ReadBinary(new ByteCursor(bytes) { IsSwapped = true }),
        _ => ReadText(TextFile.Read(path, bytes)),
    };

    private static PhoneSet ReadBinary(ByteCursor file)
    {
        Require.That(file.Ints(2)[1] == 1, "version");
        file.Take(file.Int());
        int[] counts = file.Ints(10);
        (int baseCount, int phoneCount, int length, int stateCount) = (counts[0], counts[1], counts[2], counts[4]);
        Require.Within(baseCount, 1, Math.Min(phoneCount, PhoneSet.MaxPhones), "number of phones");
        Require.That(length > 0, "phones, which differ in their numbers of states");
        int namesStart = file.Position;
        string[] names = [.. Enumerable.Range(0, baseCount).Select(_ => file.TextUntil(0))];
        file.Take((namesStart - file.Position) & 3);

        // The tree only indexes the phones that follow, and each of those repeats its own context.
        file.Take((long)counts[8] * TreeNodeLength);
        List<(int Sequence, int Transitions, byte[] Context)> entries = [];
        while (entries.Count < phoneCount)
        {
            entries.Add((file.Int(), file.Int(), file.Take(4).ToArray()));
        }

        int[][] sequences = [.. file.Shorts(file.Int()).Select(state => (int)state).Chunk(length)];
        PhoneChain ChainOf(int phone)
        {
            Require.Within(entries[phone].Sequence, 0, sequences.Length - 1, "phone");
            return new PhoneChain(sequences[entries[phone].Sequence], entries[phone].Transitions);
        }

        var triphones = new Dictionary<Triphone, PhoneChain>(phoneCount);
        for (int phone = baseCount; phone < phoneCount; phone++)
        {
            byte[] context = entries[phone].Context;
            triphones[new Triphone(context[2], context[1], context[3], (WordPlace)context[0])] = ChainOf(phone);
        }

        return new PhoneSet(
            [.. names.Select((name, i) => new BasePhone(name, entries[i].Context[0] != 0, ChainOf(i)))],
            triphones,
            stateCount);
    }

    private static PhoneSet ReadText(string text)
    {
        List<BasePhone> phones = [];
        Dictionary<string, int> numbers = [];
        Dictionary<Triphone, PhoneChain> triphones = [];
        Dictionary<string, int> counts = [];
        foreach ((int index, string line) in text.Split('\n').Index())
        {
            InvalidDataException Fault() => new($"bad line {index + 1}");
            int Number(string field) =>
                int.TryParse(field, CultureInfo.InvariantCulture, out int value) ? value : throw Fault();
            int Phone(string name) => numbers.TryGetValue(name, out int number) ? number : throw Fault();

            switch (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or [['#', ..], ..] or ["0.3"]:
                    break;
                case [string count, ['n', '_', ..] name]:
                    counts[name] = Number(count);
                    break;
                case [string name, "-", "-", "-", string kind, string matrix, .. string[] states, "N"]:
                    numbers[name] = phones.Count;
                    phones.Add(new BasePhone(name, kind == "filler", new([.. states.Select(Number)], Number(matrix))));
                    break;
                case [string name, string left, string right, [char place and ('i' or 'b' or 'e' or 's')],
                    _, string matrix, .. string[] states, "N"]:
                    triphones[new(Phone(left), Phone(name), Phone(right), (WordPlace)"ibes".IndexOf(place))] =
                        new PhoneChain([.. states.Select(Number)], Number(matrix));
                    break;
                default:
                    throw Fault();
            }
        }

        Require.That(triphones.Count == counts.GetValueOrDefault("n_tri"), "number of triphones");
        return new PhoneSet([.. phones], triphones, counts.GetValueOrDefault("n_tied_state"));
    }
}
