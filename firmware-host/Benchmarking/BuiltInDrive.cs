using Earshot.FixedPoint;
using NAudio.Codecs;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// The built-in model's eight words, one every two seconds, in road noise that grows from one round to the next. It is
/// made with integers alone, so it is the same on every machine.
/// </summary>
/// <param name="referenceChannels">Unless it is 0, the device plays a <see cref="BuiltInMusic"/> all the while.</param>
internal sealed class BuiltInDrive(int referenceChannels = 0) : IBenchAudio
{
    private const int WordCount = 8;
    private const int Rounds = 3;

    /// <summary>Each word has this many blocks to itself.</summary>
    private const int TurnBlocks = 8;

    /// <summary>Noise alone comes first, and after the word is room for any model's pause.</summary>
    private const int FirstWordBlock = 2;

    /// <summary>The noise's gain in the first round, and what each round adds to it.</summary>
    private const int QuietestQ4 = 16, LouderQ4 = 8;

    private readonly short[] _block = new short[IBenchAudio.BlockSamples];
    private readonly byte[] _muLaw = new byte[IBenchAudio.BlockSamples];
    private readonly short[] _reference = new short[IBenchAudio.BlockSamples * referenceChannels];

    public int ReferenceChannels => referenceChannels;

    public ReadOnlySpan<short> Reference => _reference;

    public string? Path => null;

    public string? Warning => null;

    public void Play(Action<ReadOnlySpan<short>> take)
    {
        // Made by samples/cut-words.sh: the words one after another, each of the same whole number of blocks.
        using Stream words = typeof(BuiltInDrive).Assembly.GetManifestResourceStream("words.ul")!;
        long wordBlocks = words.Length / (WordCount * _block.Length);
        var road = new Road();
        BuiltInMusic? music = referenceChannels > 0 ? new(referenceChannels) : null;
        for (int round = 0; round < Rounds; round++)
        {
            words.Position = 0;
            for (int block = 0; block < WordCount * TurnBlocks; block++)
            {
                bool isWord = block % TurnBlocks >= FirstWordBlock && block % TurnBlocks < FirstWordBlock + wordBlocks;
                words.ReadExactly(_muLaw, 0, isWord ? _muLaw.Length : 0);
                for (int at = 0; at < _block.Length; at++)
                {
                    int speech = isWord ? MuLawDecoder.MuLawToLinearSample(_muLaw[at]) : 0;
                    int noise = road.Next() * (QuietestQ4 + round * LouderQ4) >> 4;
                    int echo = music?.Next(_reference.AsSpan(at * referenceChannels)) ?? 0;
                    _block[at] = short.CreateSaturating(speech + noise + echo);
                }

                take(_block);
            }
        }
    }

    /// <summary>White noise through two low-pass filters: the road's rumble, and the tyres' hiss.</summary>
    private sealed class Road
    {
        /// <summary>The filters' corners are near 40 Hz and 1.8 kHz.</summary>
        private const int RumbleBits = 6, HissBits = 1;

        /// <summary>The hiss is turned down by this many bits.</summary>
        private const int HissDepthBits = 6;

        private RandomGenerator _random = new(seed: 1);
        private int _rumble;
        private int _hiss;

        public int Next()
        {
            _rumble += (White() - _rumble) >> RumbleBits;
            _hiss += (White() - _hiss) >> HissBits;
            return _rumble + (_hiss >> HissDepthBits);
        }

        private int White() => _random.Below(1 << 16) - (1 << 15);
    }
}
