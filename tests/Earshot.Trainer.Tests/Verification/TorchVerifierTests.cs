using Earshot.Confidence.Words;
using Earshot.Tools;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;
using Earshot.Trainer.Learning;
using Earshot.Trainer.Verification;

namespace Earshot.Trainer.Tests.Verification;

public class TorchVerifierTests
{
    private const int PhoneCount = 12;

    [Fact]
    public void The_integer_verifier_gives_the_log_odds_of_the_one_that_is_trained()
    {
        LibTorch.Start();
        var random = new Random(1);
        FloatVerifier verifier = FloatVerifier.Untrained(PhoneCount, random);
        Array.ForEach(
            verifier.Layers, layer => Array.ConvertAll(layer.Weights, weight => 2 * weight).CopyTo(layer.Weights, 0));
        VerifierExample[] batch = [Example([3, 1, 5], random), Example([1], random), Example([7, 2], random)];
        var pass = new VerifierPass(NetworkQuantizer.Quantize(verifier, new Rounder()));
        List<double> phrases = [], parts = [];
        foreach (VerifierExample example in batch)
        {
            (int saidQ8, int addressedQ8) = pass.ScorePhrase(CandidateOf(example));
            phrases.AddRange(saidQ8 / 256.0, addressedQ8 / 256.0);
            parts.AddRange(example.Parts.Zip(example.PartsQ8.Chunk(WordFeatures.Length))
                .Select(each => pass.ScorePart(each.First, each.Second) / 256.0));
        }

        var exact = new TorchVerifier(verifier).Forward(batch);

        float[] expected = [.. TorchNetwork.ValuesOf(exact.Phrases), .. TorchNetwork.ValuesOf(exact.Parts)];
        Assert.Equal(expected.Length, phrases.Count + parts.Count);
        Assert.All(expected.Zip(phrases.Concat(parts)), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.05));
        Assert.InRange(parts.Max() - parts.Min(), 0.3, 100);
    }

    private static VerifierExample Example(int[] lengths, Random random)
    {
        short[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (short)random.Next(-512, 512))];
        return new(
            Draw(lengths.Sum() * PhoneFeatures.Length(PhoneCount)),
            Draw(PhraseFeatures.Length),
            [.. lengths.Select((length, i) => new PhrasePart(i, IsPause: false, lengths[..i].Sum(), length))],
            Draw(lengths.Length * WordFeatures.Length),
            new Labels(true, true, []),
            Weight: 1);
    }

    private static Candidate CandidateOf(VerifierExample example)
    {
        var candidate = new Candidate();
        candidate.Phones.AddRange(new AlignedPhone[example.Parts.Sum(part => part.PhoneCount)]);
        candidate.MakeRoom(PhoneFeatures.Length(PhoneCount));
        example.PhonesQ8.CopyTo(candidate.PhoneFeaturesQ8);
        example.PhraseQ8.CopyTo(candidate.PhraseFeaturesQ8, 0);
        return candidate;
    }
}
