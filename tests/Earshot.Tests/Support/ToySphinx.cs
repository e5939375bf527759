using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Earshot.Compiling;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Support;

/// <summary>Writes a Sphinx model of random numbers, with three phones of speech, in any of its forms.</summary>
internal sealed record ToySphinx
{
    public const string Settings = "-lowerf 130\n-upperf 6800\n-nfilt 25\n-transform dct\n-lifter 22\n";
    public const int Size = 6;
    public const int Silence = 3;

    public static readonly string[] Names = ["AA", "B", "K", "SIL", "+NSN+"];

    /// <summary>Every phone of speech in every context and place has two states of its own.</summary>
    public static readonly Triphone[] Triphones =
    [
        .. from phone in Enumerable.Range(0, Silence)
           from left in Enumerable.Range(0, Silence + 1)
           from right in Enumerable.Range(0, Silence + 1)
           from place in Enum.GetValues<WordPlace>()
           select new Triphone(left, phone, right, place),
    ];

    public static int StateCount => 2 * (Names.Length + Triphones.Length);

    public int CodebookCount { get; init; } = Names.Length;

    public int StreamCount { get; init; } = 3;

    public bool IsBigEndian { get; init; }

    public bool HasBinaryDefinition { get; init; }

    public bool HasChecksums { get; init; } = true;

    /// <summary>8 or 4 for a sendump, and 32 for mixture_weights.</summary>
    public int WeightBits { get; init; } = 8;

    public static int[] StatesOf(Triphone triphone) => StatesOf(Names.Length + Array.IndexOf(Triphones, triphone));

    /// <summary>A multiple of 5 up to 75, which fits 4 bits too.</summary>
    public static byte WeightOf(int state, int row) => (byte)((state * 7 + row * row) % 16 * 5);

    /// <summary>Returns the folder. Its dictionary lies beside it.</summary>
    public string Write(Scratch scratch)
    {
        var random = new Random(1);
        int width = PhoneModel.FeatureCount / StreamCount, count = CodebookCount * Size * PhoneModel.FeatureCount;
        int[] sizes = [CodebookCount, StreamCount, Size, .. Enumerable.Repeat(width, StreamCount)];
        scratch.Write(
            "cmudict-toy.dict", "a AA\nba B AA\nbak B AA K\nbab B AA B\nka K AA\nka(2) K AA K AA\ncah K AA\n");
        scratch.Write("toy/feat.params", Settings);
        scratch.Write("toy/mdef", HasBinaryDefinition ? BinaryDefinition() : Encoding.ASCII.GetBytes(TextDefinition()));
        scratch.Write("toy/means", Parameters(sizes, Enumerable.Range(0, count).Select(_ => 8 * random.Gaussian())));
        scratch.Write(
            "toy/variances", Parameters(sizes, Enumerable.Range(0, count).Select(_ => 30 + 100 * random.NextDouble())));
        scratch.Write(
            "toy/transition_matrices",
            Parameters([Names.Length, 2, 3], Names.SelectMany(_ => new double[] { 30, 9, 1, 0, 5, 5 })));
        scratch.Write(WeightBits == 32 ? "toy/mixture_weights" : "toy/sendump", WeightBits == 32 ? Counts() : Dump());
        return scratch["toy"];
    }

    private static int[] StatesOf(int phone) => [2 * phone, 2 * phone + 1];

    private static string TextDefinition() => string.Join(
        '\n',
        [
            "# A comment", "0.3", $"{Names.Length} n_base", $"{Triphones.Length} n_tri", $"{StateCount} n_tied_state",
            .. Names.Select((name, i) =>
                $"{name} - - - {(i < Silence ? "n/a" : "filler")} {i} {string.Join(' ', StatesOf(i))} N"),
            .. Triphones.Select(each =>
                $"{Names[each.Phone]} {Names[each.Left]} {Names[each.Right]} {"ibes"[(int)each.Place]} n/a "
                + $"{each.Phone} {string.Join(' ', StatesOf(each))} N"),
        ]);

    private byte[] BinaryDefinition()
    {
        int phoneCount = Names.Length + Triphones.Length;
        byte[] names = Encoding.ASCII.GetBytes(string.Concat(Names.Select(name => name + '\0')));
        return
        [
            .. Ints(0x46444D42, 1, 4), .. "text"u8,
            .. Ints(Names.Length, phoneCount, 2, 2 * Names.Length, StateCount, Names.Length, phoneCount, 3, 1, Silence),
            .. names, .. new byte[-names.Length & 3], .. new byte[8],
            .. Names.SelectMany((_, i) => Ints(i, i).Concat([(byte)(i < Silence ? 0 : 1), (byte)0, (byte)0, (byte)0])),
            .. Triphones.SelectMany((each, i) => Ints(Names.Length + i, each.Phone)
                .Concat([(byte)each.Place, (byte)each.Phone, (byte)each.Left, (byte)each.Right])),
            .. Ints(StateCount),
            .. Enumerable.Range(0, StateCount).SelectMany(state => IsBigEndian ? Ints(state)[2..] : Ints(state)[..2]),
        ];
    }

    private byte[] Counts() => Parameters(
        [StateCount, StreamCount, Size],
        from state in Enumerable.Range(0, StateCount)
        from row in Enumerable.Range(0, StreamCount * Size)
        select 1000 * Math.Exp(-WeightOf(state, row) * MixtureWeights.Step));

    private byte[] Dump()
    {
        string[] header = WeightBits == 4
            ? ["cluster_count 16", "cluster_bits 4", $"mixture_count {Size}", $"model_count {StateCount}"]
            : ["cluster_count 0"];
        IEnumerable<byte> weights =
            from row in Enumerable.Range(0, StreamCount * Size)
            from state in Enumerable.Range(0, StateCount)
            select WeightOf(state, row);
        byte[] body = WeightBits == 4
            ?
            [
                .. Enumerable.Range(0, 16).Select(i => (byte)(5 * i)),
                .. weights.Chunk(2).Select(pair => (byte)(pair[0] / 5 | pair[1] / 5 << 4)),
            ]
            : [.. Ints(Size, StateCount), .. weights];
        return
        [
            .. header.Prepend("A title").Append($"feature_count {StreamCount}")
                .SelectMany(line => Ints(line.Length + 1).Concat(Encoding.ASCII.GetBytes(line + '\0'))),
            .. Ints(0), .. body,
        ];
    }

    private byte[] Parameters(int[] sizes, IEnumerable<double> values)
    {
        int[] bits = [.. values.Select(value => BitConverter.SingleToInt32Bits((float)value))];
        int[] words = [.. sizes, bits.Length, .. bits];
        uint checksum = words.Aggregate(0u, (sum, word) => BitOperations.RotateLeft(sum, 20) + (uint)word);
        return HasChecksums
            ? [.. "s3\nversion 1.0\nchksum0 yes\n  endhdr\n"u8, .. Ints([0x11223344, .. words, (int)checksum])]
            : [.. "s3\nversion 1.0\nendhdr\n"u8, .. Ints([0x11223344, .. words])];
    }

    private byte[] Ints(params int[] values) =>
        [.. values.SelectMany(value =>
            BitConverter.GetBytes(IsBigEndian ? BinaryPrimitives.ReverseEndianness(value) : value))];
}
