using System.Runtime.InteropServices;
using Earshot.Nnet;

namespace Earshot.Confidence.Words;

/// <summary>A <see cref="VerifierNetwork"/>'s forward pass, with its workspace.</summary>
internal sealed class VerifierPass(VerifierNetwork network)
{
    /// <summary>For each phone, with a row of zeros at each end.</summary>
    private readonly List<short> _described = new(64 * network.Phone.OutputCount);

    private readonly List<short> _inContext = new(64 * network.Width);
    private readonly short[] _input = new short[Int8Linear.MaxInputs];
    private readonly short[] _phrase = new short[network.Phrase.OutputCount];
    private readonly short[] _word = new short[network.Word.OutputCount];

    /// <summary>The two log odds of a phrase.</summary>
    public (int SaidQ8, int AddressedQ8) ScorePhrase(Candidate candidate)
    {
        (int count, int length, int width) =
            (candidate.Phones.Count, network.Phone.InputCount, network.Phone.OutputCount);
        Span<short> described = Resize(_described, (count + 2) * width);
        Span<short> inContext = Resize(_inContext, count * network.Width);
        described.Clear();
        for (int phone = 0; phone < count; phone++)
        {
            network.Phone.Apply(candidate.PhoneFeaturesQ8[(phone * length)..], described[((phone + 1) * width)..], 0);
        }

        for (int phone = 0; phone < count; phone++)
        {
            network.Neighbours.Apply(described[(phone * width)..], inContext[(phone * network.Width)..], lowest: 0);
        }

        Pool(0, count, divisor: count);
        candidate.PhraseFeaturesQ8.CopyTo(_input, 2 * network.Width);
        network.Phrase.Apply(_input, _phrase, lowest: 0);
        return (network.PhraseOdds.Apply(_phrase, VerifierNetwork.Said),
            network.PhraseOdds.Apply(_phrase, VerifierNetwork.Addressed));
    }

    /// <summary>The log odds that a part of the phrase last scored is right.</summary>
    public int ScorePart(PhrasePart part, ReadOnlySpan<short> featuresQ8)
    {
        Pool(part.FirstPhone, part.PhoneCount, divisor: 1 << VerifierNetwork.SumBits);
        _phrase.CopyTo(_input, 2 * network.Width);
        featuresQ8.CopyTo(_input.AsSpan(2 * network.Width + _phrase.Length));
        network.Word.Apply(_input, _word, lowest: 0);
        return network.WordOdds.Apply(_word, row: 0);
    }

    private static Span<short> Resize(List<short> list, int count)
    {
        CollectionsMarshal.SetCount(list, count);
        return CollectionsMarshal.AsSpan(list);
    }

    private void Pool(int firstPhone, int count, int divisor)
    {
        int width = network.Width;
        ReadOnlySpan<short> rows = CollectionsMarshal.AsSpan(_inContext).Slice(firstPhone * width, count * width);
        for (int channel = 0; channel < width; channel++)
        {
            (int highest, int sum) = (0, 0);
            for (int i = channel; i < rows.Length; i += width)
            {
                (highest, sum) = (Math.Max(highest, rows[i]), sum + rows[i]);
            }

            (_input[channel], _input[width + channel]) = ((short)highest, short.CreateSaturating(sum / divisor));
        }
    }
}
